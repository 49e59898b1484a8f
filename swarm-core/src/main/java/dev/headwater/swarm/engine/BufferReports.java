package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage.Buffer;
import dev.headwater.swarm.policy.Setting;
import org.jspecify.annotations.Nullable;

/** Keeps the neighbours told how long this peer could play on, so that they can serve the neediest first. */
final class BufferReports {
    private static final long LEAST_NEWS_MILLIS = 500;
    /** A long buffer need not be known closely. */
    private static final double NEWS_SHARE = 0.2;

    private final boolean enabled;
    private final Viewing viewing;
    private final Outbox outbox;
    private @Nullable Buffer told;
    private long toldAt;

    BufferReports(EngineConfig config, Viewing viewing, Outbox outbox) {
        this.enabled = config.uses(Setting.NEEDY_FIRST);
        this.viewing = viewing;
        this.outbox = outbox;
    }

    /** Before its hello, it is not known whether a neighbour understands. */
    void onHello(long now, Neighbour from) {
        if (told != null) {
            outbox.send(from, new Buffer((int) told.millisLeftAfter(now - toldAt), told.playing()));
        }
    }

    void onReport(long now, Neighbour from, Buffer buffer) {
        from.buffer = buffer;
        from.bufferToldAt = now;
    }

    void plan(long now) {
        if (!enabled || viewing.wants().piecesInUse() == 0) {
            return;
        }
        Buffer buffer =
                new Buffer((int) viewing.bufferedMillis(), viewing.playhead().isPlaying());
        if (told == null || told.playing() != buffer.playing() || isNews(buffer, told.millisLeftAfter(now - toldAt))) {
            told = buffer;
            toldAt = now;
            outbox.add(new Command.SendToAll(buffer));
        }
    }

    private static boolean isNews(Buffer buffer, long reckonedMillis) {
        long error = Math.abs(buffer.bufferedMillis() - reckonedMillis);
        return error > Math.max(LEAST_NEWS_MILLIS, NEWS_SHARE * buffer.bufferedMillis());
    }
}
