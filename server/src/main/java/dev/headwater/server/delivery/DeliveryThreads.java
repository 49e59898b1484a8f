package dev.headwater.server.delivery;

import dev.headwater.server.internal.ThreadPool;

/** The threads that viewers' requests use off the event loops. The API has {@code Blocking}, and never takes these. */
final class DeliveryThreads {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** Reads media from this machine's disk, for TLS. */
    static final ThreadPool DISK = ThreadPool.queueing("media-read", Math.max(16, 2 * CORES));

    /** Reads titles' indexes, which may be in a bucket that is slow. */
    static final ThreadPool INDEXES = ThreadPool.queueing("index-read", 16);

    /** Encodes briefings and torrents, and compresses text. It waits for no other machine. */
    static final ThreadPool ENCODING = ThreadPool.queueing("encoding", Math.max(4, CORES));

    private DeliveryThreads() {}
}
