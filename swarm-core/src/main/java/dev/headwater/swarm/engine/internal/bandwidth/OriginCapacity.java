package dev.headwater.swarm.engine.internal.bandwidth;

import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.tracker.AnnounceReply;

/** Whether the origin could make up for what this peer's neighbours fail to bring. */
public final class OriginCapacity {
    private final Neighbours neighbours;
    private int originStreams;
    private int counted;

    public OriginCapacity(int originStreams, Neighbours neighbours) {
        this.neighbours = neighbours;
        this.originStreams = originStreams;
    }

    public void onTrackerReply(AnnounceReply reply) {
        counted = reply.leechers();
    }

    public void onOriginStreams(int streams) {
        originStreams = streams;
    }

    public boolean isScarce() {
        return swarmSize() > originStreams;
    }

    /** The first of a crowd to reach the tracker are told of nobody, but are soon dialled by the rest. */
    public int swarmSize() {
        return Math.max(counted, 1 + neighbours.count());
    }
}
