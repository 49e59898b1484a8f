package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.OriginAnswer;
import java.util.BitSet;
import java.util.Comparator;

/**
 * Missing-piece requests for an origin that keeps a ledger. The peer lists the pieces that no neighbour holds, and the
 * origin sends one that the swarm needs, or refers the peer to others.
 */
final class LedgerRequests implements Prefetcher {
    private final MissingPieces missing;
    private final Viewing viewing;
    private final OriginDownloads origin;
    private final Rescue rescue;
    private final Outbox outbox;
    private BitSet listed = new BitSet();
    private long referredUntil = Long.MIN_VALUE;

    LedgerRequests(MissingPieces missing, Viewing viewing, OriginDownloads origin, Rescue rescue, Outbox outbox) {
        this.missing = missing;
        this.viewing = viewing;
        this.origin = origin;
        this.rescue = rescue;
        this.outbox = outbox;
    }

    @Override
    public void onAnswer(long now, OriginAnswer answer) {
        if (answer instanceof OriginAnswer.Referral referral) {
            referredUntil = now + Math.max(Outbox.LEAST_WAIT_MILLIS, referral.millis());
        } else if (answer instanceof OriginAnswer.Piece granted) {
            missing.onGranted(granted.piece());
        }
    }

    /** A referral covers only what was listed. Once all of that has turned up, there is no need to sit it out. */
    @Override
    public void plan(long now) {
        if (!origin.isIdle() || !origin.mayAsk(now) || (!outbox.isDue(referredUntil, now) && missing.isAnyOf(listed))) {
            return;
        }
        BitSet candidates = missing.list(now);
        if (!candidates.isEmpty() && rescue.leavesRoom(now)) {
            listed = candidates;
            referredUntil = Long.MIN_VALUE;
            int soonest = candidates.stream()
                    .boxed()
                    .min(Comparator.comparingLong(viewing::timeLeftMillis))
                    .orElseThrow();
            origin.fetchOneOf(now, soonest, candidates);
        }
    }
}
