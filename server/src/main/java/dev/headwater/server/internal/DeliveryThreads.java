package dev.headwater.server.internal;

/**
 * The thread pools for the blocking work of viewers' requests. The API has pools of its own, so a slow database or a
 * long upload cannot delay playback.
 */
public final class DeliveryThreads {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** Reads media from the local disk into memory, which only TLS connections need. */
    public static final ThreadPool DISK = ThreadPool.queueing("media-read", Math.max(16, 2 * CORES));

    /** Reads titles' indexes, which may be in a slow bucket. */
    public static final ThreadPool INDEXES = ThreadPool.queueing("index-read", 16);

    /** Encodes briefings and torrents, signs tickets and compresses text. It never waits for another machine. */
    public static final ThreadPool ENCODING = ThreadPool.queueing("encoding", Math.max(4, CORES));

    private DeliveryThreads() {}
}
