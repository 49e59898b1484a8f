package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.ExpressRoute;
import dev.headwater.server.internal.access.TitleAuthorizer;
import dev.headwater.server.internal.egress.Egress;
import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.server.qos.ReportRouter;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.TokenedTarget;
import io.netty.channel.Channel;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.ssl.SslHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Sends a file straight after Netty's HTTP codec, without Reactor, when nothing has to wait: the title is open, the
 * bytes are on the local disk, and there is no egress limit, TLS or compression. It declines every other request,
 * including those that must be refused, and {@link FileRoute} then answers them.
 */
@Component
final class FileFastPath implements ExpressRoute {
    /** Validation can be skipped, because no header of a file's response contains text from the client. */
    private static final HttpHeadersFactory UNVALIDATED_HEADERS =
            DefaultHttpHeadersFactory.headersFactory().withValidation(false);

    private final TitleAuthorizer authorizer;
    private final TitleCache titles;
    private final Egress egress;
    private final ReportRouter reports;

    FileFastPath(TitleAuthorizer authorizer, TitleCache titles, Egress egress, ReportRouter reports) {
        this.authorizer = authorizer;
        this.titles = titles;
        this.egress = egress;
        this.reports = reports;
    }

    @Override
    public @Nullable Answer answer(HttpRequest request, Channel channel) {
        if (egress.isLimited() || channel.pipeline().get(SslHandler.class) != null) {
            return null;
        }
        try {
            TokenedTarget url = TokenedTarget.parse(request.uri());
            TitlePath path = TitlePath.parse(url.target()).orElse(null);
            if (path == null) {
                return null;
            }
            OpenTitle title =
                    titles.ifOpen(authorizer.authorize(path.id(), url.token())).orElse(null);
            int file = title == null ? -1 : title.manifest().indexOf(path.path());
            return title == null || file < 0 ? null : answer(request, title, file);
        } catch (ProblemException | FormatException refusal) {
            return null;
        }
    }

    private @Nullable Answer answer(HttpRequest request, OpenTitle title, int file) {
        ServedFile served = title.served(file);
        if (GzipCache.shouldCompress(request.headers(), served)) {
            return null;
        }
        FileResponse plan = FileResponse.to(false, request.headers()::get, served);
        String cmcdText = Cmcd.textOf(RequestTarget.parse(request.uri()), request.headers()::get);
        FileRegion body = plan.bodyLength() == 0
                ? null
                : egress.localRegion(title, title.offsetOf(file) + plan.offset(), plan.bodyLength())
                        .orElse(null);
        if (body == null) {
            return null;
        }
        reports.onRequest(title.manifest().id(), Cmcd.parse(cmcdText), cmcdText, plan.bodyLength());
        HttpResponse head = new DefaultHttpResponse(
                HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(plan.status()), UNVALIDATED_HEADERS);
        plan.headers().forEach(head.headers()::add);
        GzipCache.setVaryIfCompressible(head.headers(), served);
        return new Answer(head, body);
    }
}
