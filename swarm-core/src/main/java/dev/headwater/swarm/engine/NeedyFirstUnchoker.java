package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.random.SeededRandom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives each slot anew after every piece, to the neighbour whose viewer would stall soonest.
 *
 * <p>Tit-for-tat suits video badly: whoever is behind has nothing to give to those ahead. So here a neighbour is judged
 * by whether it shares with anybody. One that shows no pieces has to let its buffer run lower than the rest.
 */
final class NeedyFirstUnchoker implements Unchoker {
    /** A neighbour that shares nothing is taken to have so many times its buffer. */
    static final int FREELOADER_FACTOR = 2;

    /** The fewer pieces go at once, the sooner each can be passed on. The second fills the first one's pauses. */
    private static final int WIDTH = 2;
    /** Waiting to begin is better than a stall, so a newcomer counts as having this much more. */
    private static final long NEWCOMER_MILLIS = 20_000;

    private static final long LEAST_STUCK_MILLIS = 2_000;
    private static final int STUCK_PIECES = 8;
    /** On a fast link, changing hands after every piece would leave the slot idle for most of the time. */
    private static final long LEAST_TURN_MILLIS = 300;
    /** What a stock client, which does not say, is taken to have. */
    private static final long UNTOLD_BUFFER_MILLIS = 30_000;

    private final Neighbours neighbours;
    private final Wants wants;
    private final Outbox outbox;
    private final SeededRandom random;

    NeedyFirstUnchoker(Neighbours neighbours, Wants wants, Outbox outbox, SeededRandom random) {
        this.wants = wants;
        this.outbox = outbox;
        this.neighbours = neighbours;
        this.random = random;
    }

    @Override
    public @Nullable Neighbour successor(long now) {
        return Unchoker.best(
                neighbours.all(), Neighbour::isWaiting, neighbour -> -comfortMillis(now, neighbour), random);
    }

    @Override
    public boolean reopens(long now, Neighbour holder) {
        return now - holder.unchokedAt >= LEAST_TURN_MILLIS;
    }

    /** A holder that is stuck, or very slow, uses little of the uplink, and does not count. */
    @Override
    public int width(long now, List<Neighbour> holders, int slots) {
        long stuckMillis =
                Math.max(LEAST_STUCK_MILLIS, wants.piecesInUse() == 0 ? 0 : (long) (STUCK_PIECES * wants.playMillis()));
        int width = WIDTH;
        for (Neighbour holder : holders) {
            width += holder.interested && outbox.isDue(holder.servedAt + stuckMillis, now) ? 1 : 0;
        }
        return Math.min(slots, width);
    }

    private static long comfortMillis(long now, Neighbour neighbour) {
        PeerMessage.Buffer buffer = neighbour.buffer;
        if (buffer == null) {
            return UNTOLD_BUFFER_MILLIS;
        }
        long millis = buffer.millisLeftAfter(now - neighbour.bufferToldAt);
        boolean freeloads = buffer.bufferedMillis() > 0 && neighbour.pieces.isEmpty();
        return (millis + (buffer.playing() ? 0 : NEWCOMER_MILLIS)) * (freeloads ? FREELOADER_FACTOR : 1);
    }
}
