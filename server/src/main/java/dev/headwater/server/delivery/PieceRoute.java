package dev.headwater.server.delivery;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.Turns;
import dev.headwater.swarm.title.PieceLayout;
import java.net.InetAddress;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Answers a piece request with whatever the scheduler decides. */
@Component
final class PieceRoute {
    private final Admission admission;
    private final Egress egress;
    private final PlainRoute plain;

    PieceRoute(Admission admission, Egress egress, PlainRoute plain) {
        this.plain = plain;
        this.admission = admission;
        this.egress = egress;
    }

    /** The piece must be one of the title's. Others are referred only to the address that the request came from. */
    Mono<Void> answer(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            PieceRequest asked,
            InetAddress client) {
        PeerState peer = asked.peer();
        if (peer == null || request.method().name().equals("HEAD")) {
            return send(request, response, title, asked.piece(), asked);
        }
        Bytes source = asked.fromTab() ? peer.id().bytes() : Bytes.adopt(client.getAddress());
        Admission.Decision decision = admission.ask(
                asked.fromTab() ? title.scheduledForTabs() : title.scheduled(),
                new Ask(asked.piece(), asked.reason(), asked.timeLeftMillis(), peer, source));
        if (decision.answer() instanceof OriginAnswer.Referral referral) {
            return refer(response, referral);
        }
        if (decision.answer() instanceof OriginAnswer.Wait wait) {
            return hold(response, wait, decision.called());
        }
        int piece = ((OriginAnswer.Piece) decision.answer()).piece();
        if (egress.isLimited() && asked.reason() != Reason.SEED && asked.reason() != Reason.READER) {
            plain.onSentToSwarm(title.manifest().layout().lengthOf(piece));
        }
        return send(request, response, title, piece, asked).doFinally(end -> admission.onSent(peer.id(), piece));
    }

    private Mono<Void> send(
            HttpServerRequest request,
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            int piece,
            PieceRequest asked) {

        PieceLayout layout = title.manifest().layout();
        long offset = title.offsetOf(layout.fileOf(piece)) + layout.offsetInFile(piece);
        String etag = "\"" + title.manifest().metainfo().hashOf(piece).hex() + "\"";
        response.header(OriginAnswer.PIECE_HEADER, Integer.toString(piece));
        return Replies.file(
                request,
                response,
                new ServedFile(layout.lengthOf(piece), etag, Replies.BINARY, "no-store"),
                plan -> egress.send(
                        response,
                        title.content(),
                        offset + plan.offset(),
                        plan.bodyLength(),
                        asked.reason(),
                        needOf(asked)));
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
                .header(OriginAnswer.HOLDERS_HEADER, referral.holdersHeader())
                .header("Cache-Control", "no-store")
                .header("Content-Length", "0");
        return Replies.empty(response, OriginAnswer.WAIT_STATUS, Cors.RESPONSE);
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
}
