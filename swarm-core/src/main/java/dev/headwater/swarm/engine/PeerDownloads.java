package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/** Keeps each neighbour told of our interest, and busy with requests while it lets us ask. */
final class PeerDownloads {
    static final int FIRST_DEPTH = 2;
    static final long SILENCE_MILLIS = 20_000;

    private static final int GREATEST_DEPTH = 16;
    /** A neighbour is asked for about this much of its own time's worth, to cover the round trip and no more. */
    private static final long PIPELINE_MILLIS = 500;
    /** A neighbour that rejects though it has unchoked us is left alone for a while, or the two would spin. */
    private static final long REST_MILLIS = 2_000;

    private final PieceTimes times;
    private final Neighbours neighbours;
    private final Viewing viewing;
    private final PiecePicker picker;
    private final OriginDownloads origin;
    private final Outbox outbox;
    private final BitSet inFlight = new BitSet();

    PeerDownloads(
            PieceTimes times,
            Neighbours neighbours,
            Viewing viewing,
            PiecePicker picker,
            OriginDownloads origin,
            Outbox outbox) {
        this.times = times;
        this.neighbours = neighbours;
        this.viewing = viewing;
        this.picker = picker;
        this.origin = origin;
        this.outbox = outbox;
    }

    void onChoke(Neighbour from, boolean chokesUs) {
        from.chokesUs = chokesUs;
    }

    /** The commonest event by far, so it looks at this one neighbour and this one piece. */
    void onHave(long now, Neighbour from, int piece) {
        if (viewing.needs(piece)) {
            setInterest(from, true);
            if (isFree(piece)) {
                fill(now, from);
            }
        }
    }

    void onReject(long now, Neighbour from, int piece) {
        if (release(from, piece) && !from.chokesUs) {
            from.restsUntil = now + REST_MILLIS;
        }
    }

    void onDelivery(long now, Neighbour from, int piece) {
        if (release(from, piece)) {
            boolean hasRoom = (now - from.waitingSince) * from.pipelineDepth < PIPELINE_MILLIS;
            from.pipelineDepth =
                    Math.max(FIRST_DEPTH, Math.min(GREATEST_DEPTH, from.pipelineDepth + (hasRoom ? 1 : -1)));
            from.waitingSince = now;
        }
    }

    /** The piece has come from somewhere, so whoever else was asked for it can stop. */
    void onHeld(int piece) {
        if (inFlight.get(piece)) {
            neighbours.all().forEach(neighbour -> cancel(neighbour, piece));
        }
    }

    void onLeft(Neighbour neighbour) {
        neighbour.requested.forEach(inFlight::clear);
    }

    void plan(long now) {
        for (Neighbour neighbour : neighbours.all()) {
            if (!neighbour.requested.isEmpty() && outbox.isDue(givingUpAt(neighbour), now)) {
                List.copyOf(neighbour.requested).forEach(piece -> cancel(neighbour, piece));
                neighbour.pipelineDepth = 1;
                neighbour.restsUntil = now + SILENCE_MILLIS;
            }
        }
        for (Neighbour neighbour : neighbours.all()) {
            setInterest(neighbour, !neighbour.requested.isEmpty() || viewing.needsAnyOf(neighbour.pieces));
            fill(now, neighbour);
        }
    }

    /** Large pieces of a thin track take long even from a neighbour that does its part. */
    private long givingUpAt(Neighbour neighbour) {
        return neighbour.waitingSince
                + Math.max(SILENCE_MILLIS, (long) (8 * times.playMillis(neighbour.requested.get(0))));
    }

    private void fill(long now, Neighbour neighbour) {
        if (neighbour.chokesUs || !neighbour.interestsUs || !outbox.isDue(neighbour.restsUntil, now)) {
            return;
        }
        while (neighbour.requested.size() < neighbour.pipelineDepth) {
            int piece = choose(candidate -> neighbour.pieces.get(candidate) && isFree(candidate));
            if (piece == Wants.NONE) {
                return;
            }
            if (neighbour.requested.isEmpty()) {
                neighbour.waitingSince = now;
            }
            neighbour.requested.add(piece);
            inFlight.set(piece);
            outbox.send(neighbour, new PeerMessage.Request(piece));
            outbox.wakeAt(givingUpAt(neighbour));
        }
    }

    /** What a reader is waiting for comes before anything that the policy would choose. */
    private int choose(IntPredicate onOffer) {
        BitSet awaited = viewing.awaited();
        for (int piece = awaited.nextSetBit(0); piece >= 0; piece = awaited.nextSetBit(piece + 1)) {
            if (onOffer.test(piece)) {
                return piece;
            }
        }
        return picker.pick(viewing.wants(), onOffer);
    }

    private boolean isFree(int piece) {
        return !inFlight.get(piece) && !origin.isFetching(piece);
    }

    private void setInterest(Neighbour neighbour, boolean interestsUs) {
        if (neighbour.interestsUs != interestsUs) {
            neighbour.interestsUs = interestsUs;
            outbox.send(neighbour, interestsUs ? Signal.INTERESTED : Signal.NOT_INTERESTED);
        }
    }

    private void cancel(Neighbour neighbour, int piece) {
        if (release(neighbour, piece)) {
            outbox.send(neighbour, new PeerMessage.Cancel(piece));
        }
    }

    private boolean release(Neighbour neighbour, int piece) {
        boolean wasRequested = neighbour.requested.remove(Integer.valueOf(piece));
        if (wasRequested) {
            inFlight.clear(piece);
        }
        return wasRequested;
    }
}
