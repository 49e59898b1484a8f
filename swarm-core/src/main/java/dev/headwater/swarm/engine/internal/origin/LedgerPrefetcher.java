package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.origin.OriginAnswer;
import java.util.BitSet;
import java.util.Comparator;

/**
 * The adaptive policy's prefetcher, for an origin that keeps a ledger of what it has sent. The peer lists the pieces
 * that no neighbour holds. The origin sends one that the swarm needs, or answers with a referral: a time to wait, and
 * perhaps other peers to dial.
 */
public final class LedgerPrefetcher implements Prefetcher {
    private final PrefetchCandidates candidates;
    private final PlaybackDemand demand;
    private final OriginDownloads origin;
    private final OriginFallback fallback;
    private final Outbox outbox;
    private BitSet listed = new BitSet();
    private long referredUntil = Long.MIN_VALUE;

    public LedgerPrefetcher(PrefetchContext context) {
        this.candidates = new PrefetchCandidates(context);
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
            candidates.onGranted(granted.piece());
        }
    }

    /** A referral covers only the pieces that were listed, so it ends early once none of them is missing any more. */
    @Override
    public void plan(long now) {
        if (!origin.isIdle()
                || !origin.mayAsk(now)
                || (!outbox.isDue(referredUntil, now) && candidates.isAnyStillMissing(listed))) {
            return;
        }
        BitSet pieces = candidates.list(now);
        if (!pieces.isEmpty()
                && fallback.leavesRoom(now)
                && demand.timeLeftMillis(pieces.nextSetBit(0)) <= fallback.reachMillis(now)) {
            listed = pieces;
            referredUntil = Long.MIN_VALUE;
            int soonest = pieces.stream()
                    .boxed()
                    .min(Comparator.comparingLong(demand::timeLeftMillis))
                    .orElseThrow();
            origin.fetchOneOf(now, soonest, pieces);
        }
    }
}
