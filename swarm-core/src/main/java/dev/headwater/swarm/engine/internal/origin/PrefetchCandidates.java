package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.availability.ChainAvailability;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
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
import java.util.function.Predicate;

/**
 * The pieces worth prefetching from the origin: those that no neighbour holds, and that a reader waits for or that lie
 * not far ahead. Three things limit how far.
 *
 * <ul>
 *   <li>An early piece is wasted if no viewer gets that far. Each neighbour makes that less likely, and so extends the
 *       horizon.
 *   <li>New pieces spread fastest when few are spreading at once, so the list covers only a short range past the
 *       buffer.
 *   <li>A new piece reaches the swarm only through its recipient's uplink. A peer whose last pieces no neighbour has
 *       taken yet leaves the next ones to others, or the whole swarm would be fed through that one uplink.
 * </ul>
 *
 * <p>A viewer that is behind its neighbours has nothing that they lack, and its uplink would lie idle. If its downlink
 * is fast, its range therefore starts at the first piece that no neighbour holds, however far ahead that is.
 *
 * <p>The last rule of the list applies when the last two pieces are untaken. In Small_Network mode, the list also omits
 * distant pieces that availability queries have found elsewhere.
 */
final class PrefetchCandidates {
    /**
     * How far past the buffer the list reaches, in the times that a piece's holders take to double. See {@link Spread}.
     */
    private static final int RANGE_DOUBLINGS = 24;
    /** Pieces nearer than this are listed even if no neighbour has taken this peer's last ones. */
    private static final int NEAR_DOUBLINGS = 16;

    /** A downlink of this many times the bit rate can spare the time for pieces that are far ahead. */
    private static final int FAST_DOWNLINK_STREAMS = 3;

    /** An uplink counts as busy while this share of the neighbours want something from it. */
    private static final double BUSY_SHARE = 0.75;

    private static final int MAX_UNSHARED = 2;
    private static final long MIN_WAIT_MILLIS = 500;

    private final long perPeerMillis;
    private final PlaybackDemand demand;
    private final Neighbours neighbours;
    private final Availability availability;
    private final ChainAvailability chain;
    private final StartUpRule startUp;
    private final Downlink downlink;
    private final OriginCapacity originCapacity;
    private final Predicate<Neighbour> isInterested;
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
        this.downlink = context.downlink();
        this.originCapacity = context.originCapacity();
        this.isInterested = context.isInterested();
        this.outbox = context.outbox();
    }

    void onGranted(int piece) {
        lastGranted.addFirst(piece);
        if (lastGranted.size() > MAX_UNSHARED) {
            lastGranted.removeLast();
        }
    }

    /** Whether any of the pieces is still needed, and held by no neighbour. */
    boolean isAnyStillMissing(BitSet pieces) {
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
        // A segment is due as a whole, so its last piece needs the range as much as its first.
        long rangeMillis = spread.millisFor(RANGE_DOUBLINGS) + demand.nextSegmentMillis();
        long offsetMillis = rangeOffsetMillis();
        long horizonMillis = horizonMillis(now, spread, offsetMillis);
        long reachMillis = Math.min(demand.bufferedMillis() + offsetMillis + rangeMillis, horizonMillis);
        // The title's final range is listed all at once. If one piece were the last for everybody, its holders could
        // leave before it had spread.
        boolean endIsNear = neighbours.count() > 0
                && reachMillis > rangeMillis
                && demand.millisToTheEnd() <= reachMillis + rangeMillis;
        reachMillis += endIsNear ? rangeMillis : 0;
        BitSet missing = new BitSet();
        int piece = wanted.first();
        for (; piece != WantedPieces.NONE && demand.timeLeftMillis(piece) < reachMillis; piece = wanted.after(piece)) {
            // A piece that CPA has heard of should reach this peer through the swarm, so it is listed only when it is
            // so near that it should have arrived already.
            missing.set(piece, demand.timeLeftMillis(piece) <= rangeMillis || !chain.hasHeardOf(piece));
        }
        if (piece != WantedPieces.NONE && demand.isPlaying() && reachMillis > 0 && reachMillis == horizonMillis) {
            outbox.wakeAt(now + Math.max(MIN_WAIT_MILLIS, demand.timeLeftMillis(piece) - reachMillis + 1));
        }
        missing.or(demand.awaited());
        missing.andNot(availability.inNeighbourhood());
        return missing;
    }

    /** How far past the buffer the range starts. It is 0 unless this peer has an idle uplink and a fast downlink. */
    private long rangeOffsetMillis() {
        WantedPieces wanted = demand.wanted();
        boolean hasIdleUplink = perPeerMillis > 0
                && downlink.isOriginMeasured()
                && FAST_DOWNLINK_STREAMS * downlink.originPieceMillis() < wanted.playMillis()
                && !originCapacity.isScarce()
                && neighbours.all().stream().filter(isInterested).count() < BUSY_SHARE * neighbours.count();
        int piece = hasIdleUplink ? wanted.first() : WantedPieces.NONE;
        while (piece != WantedPieces.NONE && availability.holdersOf(piece) > 0) {
            piece = wanted.after(piece);
        }
        return piece == WantedPieces.NONE ? 0 : Math.max(0, demand.timeLeftMillis(piece) - demand.bufferedMillis());
    }

    private long horizonMillis(long now, Spread spread, long offsetMillis) {
        long neededMillis = startUp.neededBufferMillis(now);
        long horizonMillis =
                Math.max(neededMillis + startUp.requiredBufferMillis(), perPeerMillis * neighbours.count());
        boolean holdsUnshared = lastGranted.size() == MAX_UNSHARED
                && lastGranted.stream()
                        .allMatch(own -> availability.holdersOf(own) == 0 && demand.timeLeftMillis(own) > 0);
        long nearMillis = Math.max(spread.millisFor(NEAR_DOUBLINGS), neededMillis + 1);
        return holdsUnshared ? Math.min(horizonMillis, nearMillis) : horizonMillis + offsetMillis;
    }
}
