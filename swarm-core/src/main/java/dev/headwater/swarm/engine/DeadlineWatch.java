package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Setting;
import java.util.BitSet;
import java.util.Comparator;

/** Judges whether a neighbour will bring a piece in time. Under the papers' policies, every neighbour will. */
final class DeadlineWatch {
    static final Comparator<Neighbour> SOONEST_FIRST = Comparator.comparingLong(DeadlineWatch::nextPieceMillis);

    private static final long LEAST_LAG_MILLIS = 500;
    /** So many times as long as a piece usually takes, or plays. */
    private static final int LAG_FACTOR = 3;

    private final boolean enabled;
    private final Viewing viewing;
    private final Availability availability;
    private final Scarcity scarcity;
    private final Outbox outbox;
    private long usualMillis;

    DeadlineWatch(EngineConfig config, Viewing viewing, Availability availability, Scarcity scarcity, Outbox outbox) {
        this.enabled = config.uses(Setting.WATCH_DEADLINES);
        this.viewing = viewing;
        this.availability = availability;
        this.scarcity = scarcity;
        this.outbox = outbox;
    }

    boolean isOn() {
        return enabled;
    }

    /** False if the neighbour would bring the piece too late, and the origin or a quicker neighbour can do better. */
    boolean canWaitFor(Neighbour neighbour, int piece) {
        return !enabled
                || !viewing.playhead().isPlaying()
                || scarcity.isOriginScarce()
                || viewing.timeLeftMillis(piece) >= nextPieceMillis(neighbour);
    }

    /** Takes out of an offer the pieces that cannot wait for this neighbour. */
    void trim(BitSet offer, Neighbour neighbour) {
        Wants wants = viewing.wants();
        for (int piece = wants.first();
                piece != Wants.NONE && !canWaitFor(neighbour, piece);
                piece = wants.after(piece)) {
            offer.clear(piece);
        }
    }

    void onDelivery(long tookMillis) {
        usualMillis = usualMillis == 0 ? tookMillis : usualMillis + (tookMillis - usualMillis) / 8;
    }

    /** Whether the neighbour is taking so long over its next piece that another holder should be asked. */
    boolean lags(long now, Neighbour neighbour) {
        if (!enabled || neighbour.requested.isEmpty()) {
            return false;
        }
        int piece = neighbour.requested.get(0);
        long patienceMillis = Math.max(LEAST_LAG_MILLIS, (long)
                (LAG_FACTOR * Math.max((double) usualMillis, viewing.wants().playMillis())));
        long timeLeft = viewing.awaited().get(piece) ? 0 : viewing.timeLeftMillis(piece);
        return availability.holdersOf(piece) > 1
                && outbox.isDue(neighbour.waitingSince + Math.max(patienceMillis, timeLeft / 2), now);
    }

    private static long nextPieceMillis(Neighbour neighbour) {
        return neighbour.lastPieceMillis * (neighbour.requested.size() + 1);
    }
}
