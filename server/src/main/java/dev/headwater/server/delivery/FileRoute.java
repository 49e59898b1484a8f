package dev.headwater.server.delivery;

import dev.headwater.server.internal.access.TitleAuthorizer;
import dev.headwater.server.internal.egress.BufferEstimate;
import dev.headwater.server.internal.egress.Egress;
import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.internal.scheduling.OriginCapacity;
import dev.headwater.server.internal.scheduling.PlainViewerAdmission;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.server.qos.ReportRouter;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Serves {@code /titles/{id}/{path}}: a title's files over plain HTTP, for players, web seed clients and the first
 * requests of agents and tabs. {@link FileFastPath} answers the simplest of these requests before they get here.
 */
@Component
final class FileRoute {
    private static final Pattern PAD_FILE = Pattern.compile(Pattern.quote(Metainfo.PAD_FOLDER) + "/(\\d{1,7})");
    private static final String RETRY_SECONDS = "5";
    private static final Problem ORIGIN_FULL =
            new Problem(503, "Service Unavailable", "the origin has no room for another viewer; try again shortly");

    private final TitleAuthorizer authorizer;
    private final TitleCache titles;
    private final GzipCache gzipCache;
    private final PlainViewerAdmission admission;
    private final OriginCapacity capacity;
    private final Egress egress;
    private final ReportRouter reports;

    FileRoute(
            TitleAuthorizer authorizer,
            TitleCache titles,
            GzipCache gzipCache,
            PlainViewerAdmission admission,
            OriginCapacity capacity,
            Egress egress,
            ReportRouter reports) {
        this.authorizer = authorizer;
        this.titles = titles;
        this.gzipCache = gzipCache;
        this.admission = admission;
        this.capacity = capacity;
        this.egress = egress;
        this.reports = reports;
    }

    Mono<Void> answer(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        TitlePath path =
                TitlePath.parse(url.target()).orElseThrow(() -> ProblemException.notFound("that is not a title id"));
        return titles.open(authorizer.authorize(path.id(), url.token())).flatMap(title -> {
            Manifest manifest = title.manifest();
            int file = manifest.indexOf(path.path());
            if (file >= 0) {
                return sendFile(new FileExchange(request, response, title, file));
            }
            if (path.path().isEmpty()) {
                TitlePath entry = new TitlePath(path.id(), manifest.entry());
                return Responses.empty(
                        response, 302, entry.redirectHeaders(url.token(), RequestTarget.parse(request.uri())));
            }
            Bytes zeros = padFile(path, manifest.layout());
            return Responses.bytes(request, response, zeros, "\"zeros\"", Responses.BINARY, title.isPrivate());
        });
    }

    /** WebTorrent and aria2 ask a web seed for a torrent's pad files (BEP 47) too, although those hold only zeros. */
    private static Bytes padFile(TitlePath path, PieceLayout layout) {
        Matcher pad = PAD_FILE.matcher(path.path());
        if (!pad.matches() || Integer.parseInt(pad.group(1)) >= layout.pieceLength()) {
            throw ProblemException.notFound(path.absence());
        }
        return Bytes.adopt(new byte[Integer.parseInt(pad.group(1))]);
    }

    private Mono<Void> sendFile(FileExchange exchange) {
        ServedFile served = exchange.title().served(exchange.file());
        boolean isAgent = PieceRequest.USER_AGENT.equals(
                exchange.request().requestHeaders().get("User-Agent"));
        capacity.addHeaderIfShort(
                exchange.response(),
                isAgent
                        ? exchange.title().scheduledForAgents()
                        : exchange.title().scheduledForTabs());
        GzipCache.setVaryIfCompressible(exchange.response().responseHeaders(), served);
        Mono<Bytes> gzipped = GzipCache.shouldCompress(exchange.request().requestHeaders(), served)
                ? gzipCache.gzipped(exchange.title(), exchange.file())
                : Mono.empty();
        return gzipped.singleOptional()
                .flatMap(copy ->
                        copy.isPresent() ? sendGzipped(exchange, served, copy.get()) : sendAsStored(exchange, served));
    }

    private Mono<Void> sendAsStored(FileExchange exchange, ServedFile served) {
        FileResponse plan = Responses.plan(exchange.request(), served);
        long offset = exchange.title().offsetOf(exchange.file()) + plan.offset();
        return admitAndSend(
                exchange,
                plan,
                buffer -> egress.send(
                        exchange.response(), exchange.title(), offset, plan.bodyLength(), Egress.REASON_HTTP, buffer));
    }

    /** The entity tag is made weak, as nginx does, so that no client resumes this copy with a range of the original. */
    private Mono<Void> sendGzipped(FileExchange exchange, ServedFile original, Bytes copy) {
        FileResponse plan = Responses.plan(
                exchange.request(),
                new ServedFile(copy.length(), "W/" + original.etag(), original.contentType(), original.cacheControl()));
        if (plan.status() == 200) {
            plan.headers().put("Content-Encoding", "gzip");
        }
        return admitAndSend(exchange, plan, buffer -> egress.send(exchange.response(), copy, buffer));
    }

    private Mono<Void> admitAndSend(
            FileExchange exchange, FileResponse plan, Function<BufferEstimate, Mono<Void>> body) {
        HttpServerRequest request = exchange.request();
        String cmcdText = Cmcd.textOf(RequestTarget.parse(request.uri()), request.requestHeaders()::get);
        Cmcd cmcd = Cmcd.parse(cmcdText);
        Optional<BufferEstimate> admitted = egress.isLimited() && plan.bodyLength() > 0
                ? admission.admit(request, cmcd, exchange.title(), exchange.file(), plan)
                : Optional.of(BufferEstimate.UNKNOWN);
        reports.onRequest(exchange.title().manifest().id(), cmcd, cmcdText, admitted.isEmpty() ? 0 : plan.bodyLength());
        if (admitted.isEmpty()) {
            return Responses.problem(exchange.response().header("Retry-After", RETRY_SECONDS), ORIGIN_FULL);
        }
        return Responses.file(exchange.response(), plan, () -> body.apply(admitted.get()));
    }

    /** A request that has been resolved to one of a title's files. */
    private record FileExchange(HttpServerRequest request, HttpServerResponse response, OpenTitle title, int file) {}
}
