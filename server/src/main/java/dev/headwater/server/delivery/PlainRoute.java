package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.server.delivery.Egress.Need;
import dev.headwater.server.delivery.OpenTitles.OpenTitle;
import dev.headwater.server.qos.ReportRouter;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.title.PieceLayout;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Answers a request for a title's file. Under an egress limit it ranks the viewer, and may turn a newcomer away. */
@Component
final class PlainRoute {
    /**
     * Further in than this, an unknown viewer is taken for one that had paused, unless CMCD says that it is starting.
     */
    private static final long OPENING_MILLIS = 10_000;

    private static final String RETRY_SECONDS = "5";
    private static final Problem FULL =
            new Problem(503, "Service Unavailable", "the origin has no room for another viewer; try again shortly");

    private final Egress egress;
    private final PlainAdmission viewers;
    private final ReportRouter reports;
    private final Edge edge;
    private final CompressedFiles compressed;
    private final Counter refusals;

    PlainRoute(
            Egress egress,
            ReportRouter reports,
            Edge edge,
            PlainAdmission viewers,
            CompressedFiles compressed,
            MeterRegistry registry) {
        this.compressed = compressed;
        this.reports = reports;
        this.edge = edge;
        this.egress = egress;
        this.viewers = viewers;
        this.refusals = Counter.builder("headwater.origin.refusals")
                .description("Newcomers on plain HTTP that the egress limit had no room for")
                .register(registry);
    }

    Mono<Void> answer(HttpServerRequest request, HttpServerResponse response, OpenTitle title, int file) {
        ServedFile served = title.served(file);
        if (CompressedFiles.isCompressible(served)) {
            response.header("Vary", "Accept-Encoding");
        }
        Mono<Bytes> copy = CompressedFiles.isWanted(request.requestHeaders(), served)
                ? compressed.gzipped(title, file)
                : Mono.empty();
        return copy.singleOptional()
                .flatMap(gzipped -> gzipped.isPresent()
                        ? answerGzipped(request, response, title, file, gzipped.get())
                        : answerAsPublished(request, response, title, file));
    }

    private Mono<Void> answerAsPublished(
            HttpServerRequest request, HttpServerResponse response, OpenTitle title, int file) {
        FileResponse plan = Replies.plan(request, title.served(file));
        long offset = title.offsetOf(file) + plan.offset();
        return answer(
                request,
                response,
                title,
                file,
                plan,
                need -> egress.send(response, title, offset, plan.bodyLength(), Egress.PLAIN_HTTP, need));
    }

    /** The entity tag is weak, as nginx makes it, so that nobody resumes this copy with a range of the other. */
    private Mono<Void> answerGzipped(
            HttpServerRequest request, HttpServerResponse response, OpenTitle title, int file, Bytes copy) {
        ServedFile published = title.served(file);
        FileResponse plan = Replies.plan(
                request,
                new ServedFile(
                        copy.length(), "W/" + published.etag(), published.contentType(), published.cacheControl()));
        if (plan.status() == 200) {
            plan.headers().put("Content-Encoding", "gzip");
        }
        return answer(request, response, title, file, plan, need -> egress.send(response, copy, need));
    }

    private Mono<Void> answer(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitle title,
            int file,
            FileResponse plan,
            Function<Need, Mono<Void>> body) {
        String cmcd = Cmcd.textOf(RequestTarget.parse(request.uri()), request.requestHeaders()::get);
        Cmcd told = Cmcd.parse(cmcd);
        Optional<Need> need = egress.isLimited() && plan.bodyLength() > 0
                ? admit(request, told, title, file, plan)
                : Optional.of(Need.UNTOLD);
        reports.onRequest(title.manifest().id(), told, cmcd, need.isEmpty() ? 0 : plan.bodyLength());
        if (need.isEmpty()) {
            refusals.increment();
            return Replies.problem(response.header("Retry-After", RETRY_SECONDS), FULL);
        }
        return Replies.file(response, plan, () -> body.apply(need.get()));
    }

    /** Empty if there is no room. */
    private Optional<Need> admit(HttpServerRequest request, Cmcd told, OpenTitle title, int file, FileResponse plan) {
        int piece = firstTimedPiece(title, file, plan);
        if (piece < 0) {
            // Playlists, keys and indexes are small, and hold up everything else.
            return Optional.of(sentBytes -> 0);
        }
        // A player may begin with its audio, or its lowest rung, and goes on to the heaviest.
        double rate = title.scheduled().heaviestBytesPerSecond();
        boolean isOpening = title.scheduled().times().startMillis(piece) < OPENING_MILLIS;
        boolean isStarting =
                told.starting() || (isOpening && told.bufferMillis().orElse(0) == 0);
        boolean isAgent =
                PieceRequest.USER_AGENT.equals(request.requestHeaders().get("User-Agent"));
        String viewer = told.session().map(id -> "sid " + id).orElseGet(() -> fingerprintOf(request));
        synchronized (this) {
            if (isStarting && !viewers.hasRoomFor(viewer, rate)) {
                return Optional.empty();
            }
            if (isAgent) {
                // It takes no stream for good: its swarm is about to take over.
                viewers.onSentToSwarm(plan.bodyLength());
                return Optional.of(Need.UNTOLD);
            }
            viewers.onServing(viewer, rate);
        }
        // A newcomer's buffer is empty too, but it is not about to stall.
        Need need = told.bufferMillis().isEmpty() || (isStarting && isOpening)
                ? Need.UNTOLD
                : Need.of(told.bufferMillis().getAsLong(), rate);
        return Optional.of(sentBytes -> {
            viewers.onServing(viewer, rate);
            return need.beforeSlice(sentBytes);
        });
    }

    /** The first piece of the response that plays, or -1. */
    private static int firstTimedPiece(OpenTitle title, int file, FileResponse plan) {
        if (!title.manifest().isShared(file)) {
            return -1;
        }
        PieceLayout layout = title.manifest().layout();
        return IntStream.rangeClosed(
                        layout.pieceAt(file, plan.offset()),
                        layout.pieceAt(file, plan.offset() + plan.bodyLength() - 1))
                .filter(title.scheduled().times()::isTimed)
                .findFirst()
                .orElse(-1);
    }

    /** Like players behind one address count as one. That errs towards letting viewers in. */
    private String fingerprintOf(HttpServerRequest request) {
        return edge.clientOf(request).getHostAddress() + " "
                + Objects.hashCode(request.requestHeaders().get("User-Agent"));
    }
}
