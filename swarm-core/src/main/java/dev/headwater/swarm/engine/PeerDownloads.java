package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.PieceTimes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongPredicate;

/** Keeps each neighbour busy with requests while it lets us ask. */
final class PeerDownloads {
    /** A second piece would be tied to a neighbour that may turn out slow, so the depth has to be earned. */
    static final int FIRST_DEPTH = 1;

    static final long SILENCE_MILLIS = 20_000;
    private static final int GREATEST_DEPTH = 16;
    /** A neighbour is asked for about this much of its own time's worth, to cover the round trip and no more. */
    private static final long PIPELINE_MILLIS = 500;
    /** A neighbour that rejects though it has unchoked us is left alone for a while, or the two would spin. */
    private static final long REST_MILLIS = 2_000;

    private final PieceTimes times;
    private final Viewing viewing;
    private final PiecePicker picker;
    private final Claims claims;
    private final Interest interest;
    private final StartUpRule startUp;
    private final LongPredicate downlinkHasRoom;
    private final DeadlineWatch watch;
    private final Outbox outbox;
    /** The few neighbours that have unchoked us, or still owe a piece. */
    private final List<Neighbour> sources = new ArrayList<>();

    private long lastPieceMillis;

    PeerDownloads(
            PieceTimes times,
            Viewing viewing,
            PiecePicker picker,
            Claims claims,
            Interest interest,
            StartUpRule startUp,
            LongPredicate downlinkHasRoom,
            DeadlineWatch watch,
            Outbox outbox) {
        this.watch = watch;
        this.downlinkHasRoom = downlinkHasRoom;
        this.times = times;
        this.viewing = viewing;
        this.picker = picker;
        this.claims = claims;
        this.interest = interest;
        this.startUp = startUp;
        this.outbox = outbox;
    }

    void onChoke(long now, Neighbour from, boolean chokesUs) {
        from.chokesUs = chokesUs;
        if (!chokesUs && !sources.contains(from)) {
            sources.add(from);
        }
        fill(now, from);
    }

    /** The commonest event by far, so it looks at this one neighbour and this one piece. */
    void onHave(long now, Neighbour from, int piece) {
        interest.onHave(from, piece);
        if (hasRoom(from) && viewing.needs(piece) && !claims.contains(piece)) {
            fill(now, from);
        }
    }

    void onReject(long now, Neighbour from, int piece) {
        claims.onLapse();
        if (release(from, piece) && !from.chokesUs) {
            from.restsUntil = now + REST_MILLIS;
        }
    }

    void onDelivery(long now, Neighbour from, int piece) {
        from.piecesThisRound++;
        if (release(from, piece)) {
            long tookMillis = now - from.waitingSince;
            claims.downlink.onDelivery(now, from.waitingSince);
            boolean hasRoom = tookMillis * from.pipelineDepth < PIPELINE_MILLIS;
            from.pipelineDepth =
                    Math.max(FIRST_DEPTH, Math.min(GREATEST_DEPTH, from.pipelineDepth + (hasRoom ? 1 : -1)));
            from.lastPieceMillis = tookMillis;
            from.hasDelivered = true;
            watch.onDelivery(tookMillis);
            lastPieceMillis = tookMillis;
            from.waitingSince = now;
            viewing.onDownloadTime(tookMillis);
        }
    }

    void onHeld(int piece) {
        cancel(piece);
        interest.onHeld(piece);
    }

    /** What the neighbour holds has changed in another way than by one more piece. */
    void onHoldings(Neighbour from) {
        interest.review(from);
    }

    /** The piece has come, or is coming, from elsewhere, so whoever was asked for it can stop. */
    void cancel(int piece) {
        if (claims.withPeers.get(piece)) {
            sources.forEach(neighbour -> cancel(neighbour, piece));
        }
    }

    void dropStale() {
        claims.withPeers.stream().filter(viewing::isStale).boxed().toList().forEach(this::cancel);
        claims.onLapse();
    }

    void onLeft(Neighbour neighbour) {
        if (!neighbour.requested.isEmpty()) {
            neighbour.requested.forEach(claims::onReleasedByPeer);
            claims.onLapse();
        }
        sources.remove(neighbour);
    }

    void plan(long now) {
        sources.removeIf(neighbour -> neighbour.chokesUs && neighbour.requested.isEmpty());
        for (Neighbour neighbour : sources) {
            withdrawUseless(now, neighbour);
            if (watch.lags(now, neighbour)) {
                giveUpOnLaggard(now, neighbour);
            }
        }
        if (watch.isOn()) {
            sources.sort(DeadlineWatch.SOONEST_FIRST);
        }
        interest.plan();
        for (Neighbour neighbour : sources) {
            fill(now, neighbour);
        }
    }

    /** A piece that has become hopeless to ask for may still come in time if it is under way. */
    private void withdrawUseless(long now, Neighbour neighbour) {
        boolean silent = !neighbour.requested.isEmpty() && outbox.isDue(givingUpAt(neighbour), now);
        for (int place = neighbour.requested.size() - 1; place >= 0; place--) {
            int piece = neighbour.requested.get(place);
            if (silent || (!viewing.needs(piece) && viewing.timeLeftMillis(piece) <= 0)) {
                cancel(neighbour, piece);
                claims.onLapse();
            }
        }
        if (silent) {
            neighbour.pipelineDepth = FIRST_DEPTH;
            neighbour.restsUntil = now + SILENCE_MILLIS;
        }
    }

    private void giveUpOnLaggard(long now, Neighbour neighbour) {

        long waitedMillis = now - neighbour.waitingSince;
        List.copyOf(neighbour.requested).forEach(piece -> cancel(neighbour, piece));
        claims.onLapse();
        neighbour.pipelineDepth = FIRST_DEPTH;
        neighbour.lastPieceMillis = 2 * waitedMillis;
        // If all neighbours are this slow, none of them lags.
        watch.onDelivery(neighbour.lastPieceMillis);
        neighbour.hasDelivered = true;
        neighbour.restsUntil = now + 2 * waitedMillis;
        interest.decline(neighbour);
    }

    /** Large pieces of a thin track take long even from a neighbour that does its part. */
    private long givingUpAt(Neighbour neighbour) {
        return neighbour.waitingSince
                + Math.max(SILENCE_MILLIS, (long) (8 * times.playMillis(neighbour.requested.get(0))));
    }

    private void fill(long now, Neighbour neighbour) {
        while (hasRoom(neighbour) && outbox.isDue(neighbour.restsUntil, now)) {
            int piece = choose(now, neighbour);
            if (piece == Wants.NONE) {
                if (watch.isOn() && neighbour.requested.isEmpty()) {
                    interest.decline(neighbour);
                } else {
                    interest.review(neighbour);
                }
                return;
            }
            if (neighbour.requested.isEmpty()) {
                neighbour.waitingSince = now;
                neighbour.lastPieceMillis = neighbour.hasDelivered ? neighbour.lastPieceMillis : lastPieceMillis;
            }
            neighbour.requested.add(piece);
            claims.onAskedOfPeer(now, piece);
            startUp.onDownloadBegun(now);
            outbox.send(neighbour, new PeerMessage.Request(piece));
            outbox.wakeAt(givingUpAt(neighbour));
        }
    }

    private static boolean hasRoom(Neighbour neighbour) {
        return !neighbour.chokesUs && neighbour.interestsUs && neighbour.requested.size() < neighbour.pipelineDepth;
    }

    /** What a reader is waiting for comes before anything that the policy would choose. */
    private int choose(long now, Neighbour neighbour) {
        boolean hasRoom = downlinkHasRoom.test(now);
        if (watch.isOn() && !hasRoom) {
            return Wants.NONE;
        }
        BitSet awaited = viewing.awaited();
        for (int piece = awaited.nextSetBit(0); piece >= 0; piece = awaited.nextSetBit(piece + 1)) {
            if (neighbour.pieces.get(piece) && !claims.contains(piece) && watch.canWaitFor(neighbour, piece)) {
                return piece;
            }
        }
        if (!hasRoom) {
            return Wants.NONE;
        }
        BitSet offer = claims.unclaimedOf(viewing.wants());
        offer.and(neighbour.pieces);
        watch.trim(offer, neighbour);
        return offer.isEmpty() ? Wants.NONE : picker.pick(viewing.wants(), offer);
    }

    private void cancel(Neighbour neighbour, int piece) {
        if (release(neighbour, piece)) {
            outbox.send(neighbour, new PeerMessage.Cancel(piece));
        }
    }

    private boolean release(Neighbour neighbour, int piece) {
        boolean wasRequested = neighbour.requested.remove(Integer.valueOf(piece));
        if (wasRequested) {
            claims.onReleasedByPeer(piece);
        }
        return wasRequested;
    }
}
