package dev.headwater.swarm.engine.internal.download;

/** Keeps the downloads that can wait from crowding out those that cannot. */
public interface DownloadLimit {
    /** Whether one more download may start now. */
    boolean leavesRoom(long now);

    /**
     * A download may start now only for a piece that plays within this time. It is limited while the downlink is needed
     * for the next segment.
     */
    default long reachMillis(long now) {
        return Long.MAX_VALUE;
    }
}
