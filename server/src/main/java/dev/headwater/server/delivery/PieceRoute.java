package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.access.TitleAuthorizer;
import dev.headwater.server.internal.egress.BufferEstimate;
import dev.headwater.server.internal.egress.Egress;
import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.internal.scheduling.OriginCapacity;
import dev.headwater.server.internal.scheduling.PieceAdmission;
import dev.headwater.server.internal.scheduling.PlainViewerRegistry;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.scheduler.Turns;
import dev.headwater.swarm.title.PieceLayout;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.ChannelOption;
import java.net.InetAddress;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Answers a peer's request for a piece with what the scheduler decides: the piece, a referral to other peers, or a wait
 * for an upload slot.
 *
 * <p>With a CDN, a granted piece is a redirect to it. A browser follows a redirect without any code of ours, and an
 * agent that does not know the redirect falls back to plain HTTP.
 */
@Component
final class PieceRoute {
    private final TitleAuthorizer authorizer;
    private final TitleCache titles;
    private final PieceAdmission admission;
    private final Egress egress;
    private final PlainViewerRegistry plainViewers;
    private final OriginCapacity capacity;
    private final @Nullable URI cdnUrl;
    private final Counter grants;
    private final Counter referrals;
    private final Counter waits;
    private final Counter redirectedBytes;

    PieceRoute(
            TitleAuthorizer authorizer,
            TitleCache titles,
            PieceAdmission admission,
            Egress egress,
            PlainViewerRegistry plainViewers,
            OriginCapacity capacity,
            ServerSettings settings,
            MeterRegistry registry) {
        this.authorizer = authorizer;
        this.titles = titles;
        this.admission = admission;
        this.egress = egress;
        this.plainViewers = plainViewers;
        this.capacity = capacity;
        this.cdnUrl = settings.surroundings().cdnUrl();
        this.grants = answerCounter("piece", registry);
        this.referrals = answerCounter("referral", registry);
        this.waits = answerCounter("wait", registry);
        this.redirectedBytes = Counter.builder("headwater.origin.redirected")
                .baseUnit("bytes")
                .description("Granted pieces that peers were sent to the CDN for")
                .register(registry);
    }

    Mono<Void> answerPeer(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        InetAddress client = authorizer.chargeRateLimit(Limit.PIECES, request);
        PieceRequest wanted = PieceRequest.parse(RequestTarget.parse(url.target()));
        return openWithPiece(authorizer.authorize(wanted.swarm(), url.token()), wanted.piece())
                .flatMap(title -> schedule(new PieceExchange(request, response, title), wanted, client));
    }

    /** Serves public titles only, and ignores any token, because the CDN gives the response to whoever asks. */
    Mono<Void> answerCdn(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        PieceAddress wanted = PieceAddress.parse(RequestTarget.parse(url.target()));
        return openWithPiece(authorizer.authorize(wanted.swarm(), null), wanted.piece())
                .flatMap(title -> send(
                        new PieceExchange(request, response, title),
                        wanted.piece(),
                        ServedFile.CACHED_FOR_AN_HOUR,
                        Egress.REASON_CDN,
                        BufferEstimate.UNKNOWN));
    }

    private Mono<OpenTitle> openWithPiece(Listing listing, int piece) {
        return titles.open(listing)
                .filter(title -> title.hasPiece(piece))
                .switchIfEmpty(Mono.error(() -> ProblemException.notFound(TitleAuthorizer.NO_SUCH_PIECE)));
    }

    private Mono<Void> schedule(PieceExchange exchange, PieceRequest wanted, InetAddress client) {
        HttpServerResponse response = exchange.response();
        ScheduledTitle audience = exchange.title().scheduledFor(wanted);
        capacity.addHeader(response, audience);
        PeerState peer = wanted.peer();
        if (peer == null || exchange.request().method().name().equals("HEAD")) {
            return sendToPeer(exchange, wanted.piece(), wanted);
        }
        // A peer cancels by disconnecting and never half-closes, so the end of its input must end the response.
        Responses.channelOf(response).config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
        // Other peers are referred only to the address that the request came from, never to one that a peer claims.
        Bytes source = Bytes.adopt(client.getAddress());
        return admission.request(audience, wanted, source).flatMap(decision -> {
            if (decision.answer() instanceof OriginAnswer.Referral referral) {
                referrals.increment();
                return refer(response, referral);
            }
            if (decision.answer() instanceof OriginAnswer.Wait wait) {
                waits.increment();
                return longPoll(response, wait, decision.called());
            }
            grants.increment();
            int piece = ((OriginAnswer.Piece) decision.answer()).piece();
            return grant(exchange, piece, wanted).doFinally(signal -> admission.onSent(peer.id(), piece));
        });
    }

    /** A CDN cannot check a token, so this server always sends a private title's pieces itself. */
    private Mono<Void> grant(PieceExchange exchange, int piece, PieceRequest wanted) {
        int length = exchange.title().manifest().layout().lengthOf(piece);
        if (cdnUrl != null && !exchange.title().isPrivate()) {
            redirectedBytes.increment(length);
            exchange.response()
                    .header(OriginAnswer.PIECE_HEADER, Integer.toString(piece))
                    .header("Location", cdnUrl + new PieceAddress(wanted.swarm(), piece).filePath());
            return sendHeadersOnly(exchange.response(), PieceAddress.REDIRECT_STATUS);
        }
        // Seeding and fast readers take whatever bandwidth is spare, so they must not keep plain viewers out.
        if (egress.isLimited() && wanted.reason() != Reason.SEED && wanted.reason() != Reason.READER) {
            plainViewers.onSentToSwarm(length);
        }
        return sendToPeer(exchange, piece, wanted);
    }

    private Mono<Void> sendToPeer(PieceExchange exchange, int piece, PieceRequest wanted) {
        return send(exchange, piece, "no-store", wanted.reason().label(), bufferOf(wanted));
    }

    private Mono<Void> send(
            PieceExchange exchange, int piece, String cacheControl, String reason, BufferEstimate buffer) {
        OpenTitle title = exchange.title();
        HttpServerResponse response = exchange.response();
        PieceLayout layout = title.manifest().layout();
        long offset = title.offsetOf(layout.fileOf(piece)) + layout.offsetInFile(piece);
        String etag = "\"" + title.manifest().metainfo().hashOf(piece).hex() + "\"";
        response.header(OriginAnswer.PIECE_HEADER, Integer.toString(piece));
        FileResponse plan = Responses.plan(
                exchange.request(), new ServedFile(layout.lengthOf(piece), etag, Responses.BINARY, cacheControl));
        return Responses.file(
                response,
                plan,
                () -> egress.send(response, title, offset + plan.offset(), plan.bodyLength(), reason, buffer));
    }

    /**
     * A piece goes on to serve many viewers. So however far off its deadline is, it never ranks behind the response to
     * a viewer whose buffer is unknown.
     */
    private static BufferEstimate bufferOf(PieceRequest wanted) {
        return wanted.reason() == Reason.DEADLINE
                ? BufferEstimate.constant(Math.min(wanted.timeLeftMillis(), Turns.UNTOLD_BUFFER_MILLIS))
                : BufferEstimate.UNKNOWN;
    }

    private static Mono<Void> refer(HttpServerResponse response, OriginAnswer.Referral referral) {
        response.header(OriginAnswer.WAIT_HEADER, Long.toString(referral.millis()))
                .header(OriginAnswer.HOLDERS_HEADER, referral.holdersHeader());
        return sendHeadersOnly(response, OriginAnswer.WAIT_STATUS);
    }

    private static Mono<Void> sendHeadersOnly(HttpServerResponse response, int status) {
        return Responses.empty(
                response.header("Cache-Control", "no-store").header("Content-Length", "0"), status, Cors.RESPONSE);
    }

    /**
     * Holds the response open until the peer is called or its wait runs out. The headers leave at once, so that the
     * peer can ask its neighbours for the piece in the meantime.
     */
    private static Mono<Void> longPoll(HttpServerResponse response, OriginAnswer.Wait wait, Mono<Boolean> called) {
        Cors.RESPONSE.forEach(response::header);
        return response.status(OriginAnswer.WAIT_STATUS)
                .header(OriginAnswer.WAIT_HEADER, Long.toString(wait.millis()))
                .header("Content-Type", "text/plain")
                .header("Cache-Control", "no-store")
                // This tells nginx to pass the headers on before the body has ended.
                .header("X-Accel-Buffering", "no")
                // The body is a Flux, because with a Mono Reactor would hold the headers back until it has a value.
                .sendString(called.filter(Boolean::booleanValue)
                        .map(isCalled -> OriginAnswer.Wait.CALL)
                        .flux())
                .then();
    }

    private static Counter answerCounter(String answer, MeterRegistry registry) {
        return Counter.builder("headwater.origin.piece.requests")
                .description("Peers' piece requests, by how they were answered")
                .tag("answer", answer)
                .register(registry);
    }

    /** A piece request whose title has been authorized and opened. */
    private record PieceExchange(HttpServerRequest request, HttpServerResponse response, OpenTitle title) {}
}
