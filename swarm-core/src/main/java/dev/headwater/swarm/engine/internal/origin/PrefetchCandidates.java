package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.availability.ChainAvailability;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.picker.PickerContext;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Spread;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;

/**
 * The pieces that are worth taking from the origin ahead of need: those that a reader waits for, or that lie not far
 * ahead, and that no neighbour holds. Three things bound how far.
 *
 * <ul>
 *   <li>An early piece is wasted if nobody gets that far, so each neighbour that shares the risk adds a little.
 *   <li>New pieces spread fastest while few are spreading at once, so the list is a short stretch past the buffer.
 *   <li>A new piece can leave only by its recipient's uplink. A peer whose last pieces nobody has taken yet leaves the
 *       next to others, or the whole swarm would be fed through that one link.
 * </ul>
 */
final class PrefetchCandidates {
    private static final int STRETCH_DOUBLINGS = 24;
    /** Nearer than this, a peer must look after itself, whatever its neighbours take. */
    private static final int OWN_DOUBLINGS = 16;

    private static final int MOST_UNTAKEN = 2;
    private static final long MIN_WAIT_MILLIS = 500;

    private final long perPeerMillis;
    private final PlaybackDemand demand;
    private final Neighbours neighbours;
    private final Availability availability;
    private final ChainAvailability chain;
    private final StartUpRule startUp;
    private final Outbox outbox;
    private final Deque<Integer> lastGranted = new ArrayDeque<>();

    PrefetchCandidates(PrefetchContext context) {
        PickerContext picking = context.picking();
        this.perPeerMillis = context.local().isShared() ? picking.tuning().millis(Setting.PREFETCH_PER_PEER) : 0;
        this.demand = picking.demand();
        this.neighbours = context.neighbours();
        this.availability = picking.availability();
        this.chain = context.chain();
        this.startUp = picking.startUp();
        this.outbox = context.outbox();
    }

    void onGranted(int piece) {
        lastGranted.addFirst(piece);
        if (lastGranted.size() > MOST_UNTAKEN) {
            lastGranted.removeLast();
        }
    }

    boolean isAnyOf(BitSet pieces) {
        for (int piece = pieces.nextSetBit(0); piece >= 0; piece = pieces.nextSetBit(piece + 1)) {
            if (availability.holdersOf(piece) == 0 && demand.needs(piece)) {
                return true;
            }
        }
        return false;
    }

    BitSet list(long now) {
        WantedPieces wanted = demand.wanted();
        Spread spread = new Spread(wanted.playMillis());
        long stretchMillis = spread.millisFor(STRETCH_DOUBLINGS);
        long horizonMillis = horizonMillis(spread);
        long reachMillis = Math.min(demand.bufferedMillis() + stretchMillis, horizonMillis);
        // The last stretch comes all together. Were one piece everybody's last, its holders could leave before it
        // spread.
        boolean endIsNear = neighbours.count() > 0
                && reachMillis > stretchMillis
                && demand.millisToTheEnd() <= reachMillis + stretchMillis;
        reachMillis += endIsNear ? stretchMillis : 0;
        BitSet missing = new BitSet();
        int piece = wanted.first();
        for (; piece != WantedPieces.NONE && demand.timeLeftMillis(piece) < reachMillis; piece = wanted.after(piece)) {
            // One that CPA has heard of is on its way here, unless it is so near that it should have come by now.
            missing.set(piece, demand.timeLeftMillis(piece) <= stretchMillis || !chain.hasHeardOf(piece));
        }
        if (piece != WantedPieces.NONE && demand.isPlaying() && reachMillis > 0 && reachMillis == horizonMillis) {
            outbox.wakeAt(now + Math.max(MIN_WAIT_MILLIS, demand.timeLeftMillis(piece) - reachMillis + 1));
        }
        missing.or(demand.awaited());
        missing.andNot(availability.inNeighbourhood());
        return missing;
    }

    private long horizonMillis(Spread spread) {
        long horizonMillis = Math.max(2 * startUp.requiredBufferMillis(), perPeerMillis * neighbours.count());
        boolean holdsUntaken = lastGranted.size() == MOST_UNTAKEN
                && lastGranted.stream()
                        .allMatch(own -> availability.holdersOf(own) == 0 && demand.timeLeftMillis(own) > 0);
        long ownMillis = Math.max(spread.millisFor(OWN_DOUBLINGS), startUp.requiredBufferMillis() + 1);
        return holdsUntaken ? Math.min(horizonMillis, ownMillis) : horizonMillis;
    }
}
