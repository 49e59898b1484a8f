package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.message.PeerMessage.Buffer;
import org.jspecify.annotations.Nullable;

/** Keeps the neighbours told how long this peer could play on, so that they can serve the neediest first. */
public final class BufferReports {
    private static final long LEAST_NEWS_MILLIS = 500;
    /** A long buffer need not be known closely. */
    private static final double NEWS_SHARE = 0.2;

    private final boolean enabled;
    private final PlaybackDemand demand;
    private final Outbox outbox;
    private final PerNeighbour<Received> received;
    private @Nullable Buffer told;
    private long toldAt;

    /** The latest report from one neighbour. */
    private static final class Received {
        private @Nullable Buffer buffer;
        private long at;
    }

    public BufferReports(boolean enabled, Neighbours neighbours, PlaybackDemand demand, Outbox outbox) {
        this.enabled = enabled;
        this.received = neighbours.attach(Received::new);
        this.demand = demand;
        this.outbox = outbox;
    }

    /** Before its hello, it is not known whether a neighbour understands. */
    public void onHello(long now, Neighbour from) {
        if (told != null) {
            outbox.send(from.link(), new Buffer((int) told.millisLeftAfter(now - toldAt), told.playing()));
        }
    }

    public void onReport(long now, Neighbour from, Buffer buffer) {
        received.of(from).buffer = buffer;
        received.of(from).at = now;
    }

    /** Null if the neighbour has reported no buffer, as a stock BitTorrent client never does. */
    @Nullable
    Buffer latestFrom(Neighbour neighbour) {
        return received.of(neighbour).buffer;
    }

    long receivedAt(Neighbour neighbour) {
        return received.of(neighbour).at;
    }

    public void plan(long now) {
        if (!enabled || demand.wanted().piecesInUse() == 0) {
            return;
        }
        Buffer buffer = new Buffer((int) demand.bufferedMillis(), demand.isPlaying());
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
