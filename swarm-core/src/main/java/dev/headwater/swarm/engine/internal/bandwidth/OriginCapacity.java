package dev.headwater.swarm.engine.internal.bandwidth;

import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.tracker.AnnounceReply;

/**
 * Compares the size of the swarm with the number of streams that the origin can send, to tell whether the origin could
 * make up for what the neighbours fail to deliver.
 */
public final class OriginCapacity {
    private final Neighbours neighbours;
    private int originStreams;
    private int trackerCount;

    public OriginCapacity(int originStreams, Neighbours neighbours) {
        this.neighbours = neighbours;
        this.originStreams = originStreams;
    }

    public void onTrackerReply(AnnounceReply reply) {
        trackerCount = reply.leechers();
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
}
