package dev.headwater.server.internal.scheduling;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.tracker.PeerId;
import java.util.concurrent.ThreadLocalRandom;
import reactor.core.publisher.Mono;

/**
 * Decides whether a peer gets a piece now, waits for an upload slot, or is referred to other peers. It turns what
 * happens to this server's piece requests into {@link SchedulerEvent}s, which reach the {@link SchedulerService} in the
 * order that the {@link Sequencer} gives them.
 */
public final class PieceAdmission {
    private final SchedulerService scheduler;
    private final Sequencer sequencer;

    /** Under an egress limit all peers compete for the same slots, so the order of every event matters. */
    private final boolean isEgressLimited;

    PieceAdmission(SchedulerService scheduler, Sequencer sequencer, boolean isEgressLimited) {
        this.scheduler = scheduler;
        this.sequencer = sequencer;
        this.isEgressLimited = isEgressLimited;
    }

    /**
     * Submits a request that describes its peer. If a piece is granted, the caller must call {@link #onSent} when its
     * response ends.
     *
     * @param source the IP address that the request came from
     */
    public Mono<Decision> request(ScheduledTitle title, PieceRequest request, Bytes source) {
        SchedulerEvent.Requested event = new SchedulerEvent.Requested(
                newEventId(), request, Ask.of(request, source).ip());
        PeerId peer = requireNonNull(request.peer()).id();
        PendingDecision pending = new PendingDecision(answer -> rollBack(answer, peer, event.id()));
        // The answer to a missing-piece request depends on the ledger of pieces that any replica has sent.
        boolean needsOrder = isEgressLimited || request.reason() == Reason.MISSING;
        sequencer.submit(event, needsOrder, () -> pending.decide(() -> scheduler.onRequested(title, event, 0)));
        return pending.toMono()
                .map(decision -> new Decision(
                        decision.answer(), decision.called().doOnCancel(() -> onDisconnected(peer, event.id()))));
    }

    /** Frees the upload slot of a granted piece. */
    public void onSent(PeerId peer, int piece) {
        SchedulerEvent.Sent event = new SchedulerEvent.Sent(newEventId(), peer, piece);
        sequencer.submit(event, isEgressLimited, () -> scheduler.onSent(event, 0));
    }

    private void onDisconnected(PeerId peer, long requestId) {
        SchedulerEvent.Disconnected event = new SchedulerEvent.Disconnected(newEventId(), peer, requestId);
        sequencer.submit(event, isEgressLimited, () -> scheduler.onDisconnected(event, 0));
    }

    private void rollBack(OriginAnswer answer, PeerId peer, long requestId) {
        if (answer instanceof OriginAnswer.Piece granted) {
            onSent(peer, granted.piece());
        } else if (answer instanceof OriginAnswer.Wait) {
            onDisconnected(peer, requestId);
        }
    }

    private static long newEventId() {
        return ThreadLocalRandom.current().nextLong();
    }
}
