package dev.headwater.swarm.engine;

import dev.headwater.swarm.tracker.AnnounceReply;

/** Whether the origin could make up for what this peer's neighbours fail to bring. */
final class Scarcity {
    private final Neighbours neighbours;
    private int originStreams;
    private int counted;

    Scarcity(EngineConfig config, Neighbours neighbours) {
        this.neighbours = neighbours;
        this.originStreams = config.originStreams();
    }

    void onTrackerReply(AnnounceReply reply) {
        counted = reply.leechers();
    }

    void onOriginStreams(int streams) {
        originStreams = streams;
    }

    boolean isOriginScarce() {
        return swarmSize() > originStreams;
    }

    /** The first of a crowd to reach the tracker are told of nobody, but are soon dialled by the rest. */
    int swarmSize() {
        return Math.max(counted, 1 + neighbours.count());
    }
}
