package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.message.PeerMessage.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * Tells the neighbours how much this peer has buffered, and remembers what they report, so that each can upload to the
 * neediest first. A neighbour extrapolates from the last report, so a new one is sent only when that would be wrong.
 */
public final class BufferReports {
    /** A new report is sent when the extrapolation is off by more than this, and by more than a share of the buffer. */
    private static final long MIN_ERROR_MILLIS = 500;
    /** A long buffer need not be known precisely. */
    private static final double MIN_ERROR_SHARE = 0.2;

    private final boolean enabled;
    private final PlaybackDemand demand;
    private final Outbox outbox;
    private final PerNeighbour<Received> received;
    private @Nullable Buffer sent;
    private long sentAt;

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

    /** A new neighbour gets its first report after its hello, which shows whether it understands reports. */
    public void onHello(long now, Neighbour from) {
        if (sent != null) {
            outbox.send(from.link(), new Buffer((int) sent.millisLeftAfter(now - sentAt), sent.playing()));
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
        if (sent == null
                || sent.playing() != buffer.playing()
                || isFarFrom(buffer, sent.millisLeftAfter(now - sentAt))) {
            sent = buffer;
            sentAt = now;
            outbox.add(new Command.SendToAll(buffer));
        }
    }

    private static boolean isFarFrom(Buffer buffer, long extrapolatedMillis) {
        long error = Math.abs(buffer.bufferedMillis() - extrapolatedMillis);
        return error > Math.max(MIN_ERROR_MILLIS, MIN_ERROR_SHARE * buffer.bufferedMillis());
    }
}
