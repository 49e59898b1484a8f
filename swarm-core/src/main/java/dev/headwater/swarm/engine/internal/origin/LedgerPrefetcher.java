package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.origin.OriginAnswer;
import java.util.BitSet;
import java.util.Comparator;

/**
 * Missing-piece requests for an origin that keeps a ledger. The peer lists the pieces that no neighbour holds, and the
 * origin sends one that the swarm needs, or refers the peer to others.
 */
public final class LedgerPrefetcher implements Prefetcher {
    private final PrefetchCandidates missing;
    private final PlaybackDemand demand;
    private final OriginDownloads origin;
    private final OriginFallback fallback;
    private final Outbox outbox;
    private BitSet listed = new BitSet();
    private long referredUntil = Long.MIN_VALUE;

    public LedgerPrefetcher(PrefetchContext context) {
        this.missing = new PrefetchCandidates(context);
        this.demand = context.picking().demand();
        this.origin = context.origin();
        this.fallback = context.fallback();
        this.outbox = context.outbox();
    }

    @Override
    public void onAnswer(long now, OriginAnswer answer) {
        if (answer instanceof OriginAnswer.Referral referral) {
            referredUntil = now + Math.max(Outbox.MIN_WAIT_MILLIS, referral.millis());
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
        if (!candidates.isEmpty() && fallback.leavesRoom(now)) {
            listed = candidates;
            referredUntil = Long.MIN_VALUE;
            int soonest = candidates.stream()
                    .boxed()
                    .min(Comparator.comparingLong(demand::timeLeftMillis))
                    .orElseThrow();
            origin.fetchOneOf(now, soonest, candidates);
        }
    }
}
