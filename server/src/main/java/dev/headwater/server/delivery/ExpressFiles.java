package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.ExpressRoute;
import dev.headwater.server.delivery.OpenTitles.OpenTitle;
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
 * Sends a file that nothing stands in the way of: its title is open, its bytes are on this disk, and there is neither
 * an egress limit nor TLS nor compression. Every other request for one, and every refusal, is {@link PlainRoute}'s.
 */
@Component
final class ExpressFiles implements ExpressRoute {
    /** No header of a file's has a client's text in it. */
    private static final HttpHeadersFactory UNCHECKED =
            DefaultHttpHeadersFactory.headersFactory().withValidation(false);

    private final Gate gate;
    private final OpenTitles titles;
    private final Egress egress;
    private final ReportRouter reports;

    ExpressFiles(Gate gate, OpenTitles titles, Egress egress, ReportRouter reports) {
        this.gate = gate;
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
            TokenedTarget asked = TokenedTarget.parse(request.uri());
            TitlePath address = TitlePath.parse(asked.target()).orElse(null);
            if (address == null) {
                return null;
            }
            OpenTitle title =
                    titles.ifOpen(gate.admit(address.id(), asked.token())).orElse(null);
            int file = title == null ? -1 : title.manifest().indexOf(address.path());
            return title == null || file < 0 ? null : answer(request, title, file);
        } catch (Refused | FormatException refusal) {
            return null;
        }
    }

    private @Nullable Answer answer(HttpRequest request, OpenTitle title, int file) {
        ServedFile served = title.served(file);
        if (CompressedFiles.isWanted(request.headers(), served)) {
            return null;
        }
        FileResponse plan = FileResponse.to(false, request.headers()::get, served);
        String cmcd = Cmcd.textOf(RequestTarget.parse(request.uri()), request.headers()::get);
        FileRegion body = plan.bodyLength() == 0
                ? null
                : egress.regionAtOnce(title, title.offsetOf(file) + plan.offset(), plan.bodyLength())
                        .orElse(null);
        if (body == null) {
            return null;
        }
        reports.onRequest(title.manifest().id(), Cmcd.parse(cmcd), cmcd, plan.bodyLength());
        HttpResponse head =
                new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(plan.status()), UNCHECKED);
        plan.headers().forEach(head.headers()::add);
        if (CompressedFiles.isCompressible(served)) {
            head.headers().set("Vary", "Accept-Encoding");
        }
        return new Answer(head, body);
    }
}
