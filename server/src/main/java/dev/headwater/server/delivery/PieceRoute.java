package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.Turns;
import dev.headwater.swarm.title.PieceLayout;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import java.net.InetAddress;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Answers a piece request with whatever the scheduler decides. */
@Component
final class PieceRoute {
    private final Sequencer sequencer;
    private final @Nullable URI cdnUrl;
    private final Counter grants;
    private final Counter referrals;
    private final Counter waits;
    private final Counter leftToTheCdn;
    private final Egress egress;
    private final PlainAdmission plain;
    private final OriginCapacity capacity;

    PieceRoute(
            Sequencer sequencer,
            Egress egress,
            PlainAdmission plain,
            OriginCapacity capacity,
            ServerSettings settings,
            MeterRegistry registry) {
        this.capacity = capacity;
        this.plain = plain;
        this.sequencer = sequencer;
        this.egress = egress;
        this.cdnUrl = settings.surroundings().cdnUrl();
        this.grants = answers("piece", registry);
        this.referrals = answers("referral", registry);
        this.waits = answers("wait", registry);
        this.leftToTheCdn = Counter.builder("headwater.origin.redirected")
                .baseUnit("bytes")
                .description("Granted pieces that peers were sent to the CDN for")
                .register(registry);
    }

    /** The piece must be one of the title's. Others are referred only to the address that the request came from. */
    Mono<Void> answer(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            PieceRequest asked,
            InetAddress client) {
        capacity.tell(response, title.scheduledFor(asked));
        PeerState peer = asked.peer();
        if (peer == null || request.method().name().equals("HEAD")) {
            return send(request, response, title, asked.piece(), asked);
        }
        endWithTheInput(Replies.channelOf(response));
        Bytes source = asked.fromTab() ? peer.id().bytes() : Bytes.adopt(client.getAddress());
        return sequencer.ask(title, asked, source).flatMap(decision -> {
            if (decision.answer() instanceof OriginAnswer.Referral referral) {
                referrals.increment();
                return refer(response, referral);
            }
            if (decision.answer() instanceof OriginAnswer.Wait wait) {
                waits.increment();
                return hold(response, wait, decision.called());
            }
            grants.increment();
            int piece = ((OriginAnswer.Piece) decision.answer()).piece();
            return grant(request, response, title, piece, asked).doFinally(end -> sequencer.onSent(peer.id(), piece));
        });
    }

    /** A peer gives up its place in line, or a piece, by hanging up. It never closes only its own side. */
    private static void endWithTheInput(Channel channel) {
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
    }

    /** What a CDN fetches. The title must be a public one. */
    Mono<Void> answerCdn(
            HttpServerRequest request, HttpServerResponse response, OpenTitles.OpenTitle title, int piece) {
        return send(
                request, response, title, piece, ServedFile.CACHED_FOR_AN_HOUR, Egress.FOR_A_CDN, Egress.Need.UNTOLD);
    }

    /** A CDN could not check a token, so a private title's pieces always come from here. */
    private Mono<Void> grant(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            int piece,
            PieceRequest asked) {
        int length = title.manifest().layout().lengthOf(piece);
        if (cdnUrl != null && !title.isPrivate()) {
            leftToTheCdn.increment(length);
            response.header(OriginAnswer.PIECE_HEADER, Integer.toString(piece))
                    .header("Location", cdnUrl + new PieceAddress(asked.swarm(), piece).filePath());
            return withoutBody(response, PieceAddress.REDIRECT_STATUS);
        }
        if (egress.isLimited() && asked.reason() != Reason.SEED && asked.reason() != Reason.READER) {
            plain.onSentToSwarm(length);
        }
        return send(request, response, title, piece, asked);
    }

    private Mono<Void> send(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            int piece,
            PieceRequest asked) {
        return send(request, response, title, piece, "no-store", asked.reason().label(), needOf(asked));
    }

    private Mono<Void> send(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            int piece,
            String caching,
            String reason,
            Egress.Need need) {
        PieceLayout layout = title.manifest().layout();
        long offset = title.offsetOf(layout.fileOf(piece)) + layout.offsetInFile(piece);
        String etag = "\"" + title.manifest().metainfo().hashOf(piece).hex() + "\"";
        response.header(OriginAnswer.PIECE_HEADER, Integer.toString(piece));
        return Replies.file(
                request,
                response,
                new ServedFile(layout.lengthOf(piece), etag, Replies.BINARY, caching),
                plan -> egress.send(response, title, offset + plan.offset(), plan.bodyLength(), reason, need));
    }

    /** A piece with time to spare serves many viewers, so it is never ranked behind one that says nothing. */
    private static Egress.Need needOf(PieceRequest asked) {
        long bufferMillis = asked.reason() == Reason.DEADLINE
                ? Math.min(asked.timeLeftMillis(), Turns.UNTOLD_BUFFER_MILLIS)
                : Turns.UNTOLD_BUFFER_MILLIS;
        return sentBytes -> bufferMillis;
    }

    private static Mono<Void> refer(HttpServerResponse response, OriginAnswer.Referral referral) {
        response.header(OriginAnswer.WAIT_HEADER, Long.toString(referral.millis()))
                .header(OriginAnswer.HOLDERS_HEADER, referral.holdersHeader());
        return withoutBody(response, OriginAnswer.WAIT_STATUS);
    }

    private static Mono<Void> withoutBody(HttpServerResponse response, int status) {
        return Replies.empty(
                response.header("Cache-Control", "no-store").header("Content-Length", "0"), status, Cors.RESPONSE);
    }

    /** The head leaves at once, so that the peer can ask its neighbours for the piece meanwhile. */
    private static Mono<Void> hold(HttpServerResponse response, OriginAnswer.Wait wait, Mono<Boolean> called) {
        Cors.RESPONSE.forEach(response::header);
        return response.status(OriginAnswer.WAIT_STATUS)
                .header(OriginAnswer.WAIT_HEADER, Long.toString(wait.millis()))
                .header("Content-Type", "text/plain")
                .header("Cache-Control", "no-store")
                // Tells nginx to pass the head on before the body has ended.
                .header("X-Accel-Buffering", "no")
                // As a Flux, since the head of a Mono would wait for its value.
                .sendString(called.filter(Boolean::booleanValue)
                        .map(yes -> OriginAnswer.Wait.CALL)
                        .flux())
                .then();
    }

    private static Counter answers(String answer, MeterRegistry registry) {
        return Counter.builder("headwater.origin.piece.requests")
                .description("Peers' piece requests, by how they were answered")
                .tag("answer", answer)
                .register(registry);
    }
}
