package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.bandwidth.Uplink;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.random.SeededRandom;
import org.jspecify.annotations.Nullable;

/**
 * Gives out each slot again after every piece, to the neighbour with the least buffer, whose viewer would stall
 * soonest.
 *
 * <p>The adaptive policy uploads by need and not by tit-for-tat, because a viewer that is behind in the title has
 * nothing to give to those ahead of it. A neighbour is judged instead by whether it uploads to anybody. One that
 * advertises no pieces is a freeloader, and its buffer has to run lower than the others' before it is served.
 */
public final class NeedyFirstUnchoker implements Unchoker {
    /** A freeloader's buffer is multiplied by this before it is compared with the others'. */
    public static final int FREELOADER_FACTOR = 2;

    /**
     * The fewer pieces are sent at once, the sooner each one arrives and can be passed on. The second upload fills the
     * pauses of the first, and the {@link Uplink} adds more where those pauses are long.
     */
    private static final int CONCURRENT_UPLOADS = 2;
    /** This is added to the buffer of a neighbour that is not playing, because a later start is better than a stall. */
    private static final long NOT_PLAYING_MILLIS = 20_000;

    /** An upload is stuck when no piece has been completed in this time, nor in the playing time of so many pieces. */
    private static final long MIN_STUCK_MILLIS = 2_000;

    private static final int STUCK_PIECES = 8;
    /**
     * A neighbour keeps its slot for at least this long. On a fast link, a change after every piece would leave the
     * slot idle for most of the time.
     */
    private static final long MIN_UNCHOKE_MILLIS = 300;
    /** The buffer that is assumed for a stock BitTorrent client, which does not report one. */
    private static final long UNREPORTED_BUFFER_MILLIS = 30_000;

    private final Neighbours neighbours;
    private final Availability availability;
    private final BufferReports buffers;
    private final WantedPieces wanted;
    private final Uplink uplink;
    private final Outbox outbox;
    private final SeededRandom random;

    public NeedyFirstUnchoker(UnchokerContext context) {
        this.neighbours = context.neighbours();
        this.availability = context.availability();
        this.buffers = context.buffers();
        this.wanted = context.wanted();
        this.uplink = new Uplink(neighbours);
        this.outbox = context.outbox();
        this.random = context.random();
    }

    @Override
    public @Nullable Neighbour next(long now, Slots slots) {
        return Unchoker.best(
                neighbours.all(), slots::isWaiting, neighbour -> -weightedBufferMillis(now, neighbour), random);
    }

    @Override
    public boolean mustCompete(long now, Neighbour unchoked, Slots slots) {
        return now - slots.unchokedAt(unchoked) >= MIN_UNCHOKE_MILLIS;
    }

    @Override
    public void onRoundTrip(Neighbour neighbour, long millis) {
        uplink.onRoundTrip(neighbour, millis, wanted.playMillis());
    }

    /** An upload that is stuck or very slow uses little of the uplink, so each such upload opens one more slot. */
    @Override
    public int slotsToUse(long now, int maxSlots, Slots slots) {
        long stuckMillis =
                Math.max(MIN_STUCK_MILLIS, wanted.piecesInUse() == 0 ? 0 : (long) (STUCK_PIECES * wanted.playMillis()));
        int count = CONCURRENT_UPLOADS + uplink.extraUploads();
        for (Neighbour holder : slots.unchoked()) {
            count += slots.isInterested(holder) && outbox.isDue(slots.servedAt(holder) + stuckMillis, now) ? 1 : 0;
        }
        return Math.min(maxSlots, count);
    }

    private long weightedBufferMillis(long now, Neighbour neighbour) {
        PeerMessage.Buffer buffer = buffers.latestFrom(neighbour);
        if (buffer == null) {
            return UNREPORTED_BUFFER_MILLIS;
        }
        long millis = buffer.millisLeftAfter(now - buffers.receivedAt(neighbour));
        boolean freeloads =
                buffer.bufferedMillis() > 0 && availability.piecesOf(neighbour).isEmpty();
        return (millis + (buffer.playing() ? 0 : NOT_PLAYING_MILLIS)) * (freeloads ? FREELOADER_FACTOR : 1);
    }
}
