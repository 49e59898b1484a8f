package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Spread;

/**
 * Says when playback may begin. The plain rule waits for the first piece. LTA (Carlsson et al., 5) waits for a few
 * pieces, and then until the long-term average rate of pieces in order would bring the last one in time. The adaptive
 * rule is the plain one, unless the origin could not carry the swarm.
 */
final class StartUpRule {
    /** A player that is held at its first read cannot be told why, and gives up if it hears nothing for much longer. */
    static final long LONGEST_HOLD_MILLIS = 10_000;

    private final Viewing viewing;
    private final Outbox outbox;
    private final Scarcity scarcity;
    private final int spreadsAwaited;
    private final boolean followsReader;
    private final boolean needsRate;
    private final int firstPieces;
    private long downloadingSince;
    private boolean downloading;
    private boolean met;

    StartUpRule(EngineConfig config, Viewing viewing, Scarcity scarcity, Outbox outbox, long now) {
        this.scarcity = scarcity;
        int spreads = config.shares() ? 2 : 2 * NeedyFirstUnchoker.FREELOADER_FACTOR;
        this.spreadsAwaited = config.uses(Setting.CAUTIOUS_START) ? spreads : 0;
        this.followsReader = config.policy().startUp() == Policy.StartUp.BUFFER_IF_SCARCE;
        this.viewing = viewing;
        this.outbox = outbox;
        this.needsRate = config.policy().originIsSeeder();
        this.firstPieces = switch (config.policy().startUp()) {
            case FIRST_PIECE, BUFFER_IF_SCARCE -> 1;
            case TWO_SEGMENTS -> 2 * config.tuning().count(Setting.SEGMENT_PIECES);
            case WHOLE_WINDOW -> config.tuning().count(Setting.WINDOW_PIECES);
        };
        this.downloadingSince = now;
    }

    /** The average runs from the first download of the peer's own choosing: waiting to be unchoked is no slowness. */
    void onDownloadBegun(long now) {
        if (!downloading) {
            downloading = true;
            downloadingSince = now;
        }
    }

    void plan(long now) {
        if (!met && (viewing.hasMovedOn() || isSafeToStart(now) || hasServedReader() || hasHeldReaderTooLong(now))) {
            met = true;
            outbox.add(new Command.StartPlayback());
        }
    }

    void onBegunElsewhere() {
        met = true;
    }

    boolean isMet() {
        return met;
    }

    /**
     * The buffer that playback still waits for. With no origin to fall back on, it must be twice the time that a piece
     * takes to reach the whole swarm. A peer that shares nothing needs more, since its neighbours serve it later.
     */
    long bufferAwaitedMillis() {
        return !met && scarcity.isOriginScarce()
                ? spreadsAwaited * new Spread(viewing.wants().playMillis()).millisToReach(scarcity.swarmSize())
                : 0;
    }

    private boolean isSafeToStart(long now) {
        Wants wants = viewing.wants();
        int inOrder = wants.firstRank() - viewing.playingRank();
        if (inOrder <= 0 || wants.first() == Wants.NONE) {
            return inOrder > 0;
        }
        double millisForTheRest =
                (double) (now - downloadingSince) / inOrder * (wants.piecesInUse() - wants.firstRank());
        return inOrder >= firstPieces
                && viewing.bufferedMillis() >= bufferAwaitedMillis()
                && (!needsRate || millisForTheRest <= viewing.millisToTheEnd());
    }

    /** A read may begin in the middle of a segment, whose start is then never fetched. */
    private boolean hasServedReader() {
        return followsReader
                && viewing.firstReadAt() != Outbox.NEVER
                && !viewing.isReaderBlocked()
                && bufferAwaitedMillis() == 0;
    }

    private boolean hasHeldReaderTooLong(long now) {
        return viewing.firstReadAt() != Outbox.NEVER && outbox.isDue(viewing.firstReadAt() + LONGEST_HOLD_MILLIS, now);
    }
}
