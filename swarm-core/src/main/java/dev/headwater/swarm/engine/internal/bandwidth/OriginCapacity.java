package dev.headwater.swarm.engine.internal.bandwidth;

import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.tracker.AnnounceReply;

/**
 * Compares the size of the swarm with the number of streams that the origin can send, to tell whether the origin could
 * make up for what the neighbours fail to deliver.
 */
public final class OriginCapacity {
    /** A count that is younger than this is not checked again. Trackers need not answer more often. */
    private static final long FRESH_MILLIS = 2_000;

    private final Neighbours neighbours;
    private int originStreams;
    private int trackerCount;
    private long countedAt = Long.MIN_VALUE;
    private boolean wantsCount;

    public OriginCapacity(int originStreams, Neighbours neighbours) {
        this.neighbours = neighbours;
        this.originStreams = originStreams;
    }

    public void onTrackerReply(long now, AnnounceReply reply) {
        trackerCount = reply.leechers();
        onAnnounceEnded(now);
    }

    /** If the tracker cannot be reached, the last count has to do. */
    public void onAnnounceEnded(long now) {
        countedAt = now;
        wantsCount = false;
    }

    /**
     * Returns whether the tracker's count is fresh. If it is not, {@link #wantsCount()} is true until a new one comes.
     */
    public boolean confirmSwarmSize(long now) {
        wantsCount = countedAt < now - FRESH_MILLIS;
        return !wantsCount;
    }

    public boolean wantsCount() {
        return wantsCount;
    }

    public void onOriginStreams(int streams) {
        originStreams = streams;
    }

    /** Whether the swarm has more viewers than the origin could serve by itself. */
    public boolean isScarce() {
        return swarmSize() > originStreams;
    }

    /**
     * The tracker's count of leechers, or this peer and its neighbours if they are more. The first peers of a flash
     * crowd get a low count from the tracker, but the rest soon dial them.
     */
    public int swarmSize() {
        return Math.max(trackerCount, 1 + neighbours.count());
    }

    /** Whether the origin has an egress limit at all. */
    public boolean isLimited() {
        return originStreams != Briefing.UNLIMITED;
    }
}
