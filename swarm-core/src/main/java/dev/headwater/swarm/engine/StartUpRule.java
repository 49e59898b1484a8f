package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;

/**
 * Says when playback may begin. The plain rule waits for the first piece. LTA (Carlsson et al., 5) waits for a few
 * pieces, and then until the long-term average rate of pieces in order would bring the last one in time.
 */
final class StartUpRule {
    /** A player that is held at its first read cannot be told why, and gives up if it hears nothing for much longer. */
    static final long LONGEST_HOLD_MILLIS = 10_000;

    private final Viewing viewing;
    private final Outbox outbox;
    private final boolean needsRate;
    private final int firstPieces;
    private long downloadingSince;
    private boolean downloading;
    private boolean met;

    StartUpRule(EngineConfig config, Viewing viewing, Outbox outbox, long now) {
        this.viewing = viewing;
        this.outbox = outbox;
        this.needsRate = config.policy().startUp() != Policy.StartUp.FIRST_PIECE;
        this.firstPieces = switch (config.policy().startUp()) {
            case FIRST_PIECE -> 1;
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
        if (!met && (viewing.hasMovedOn() || isSafeToStart(now) || hasHeldReaderTooLong(now))) {
            met = true;
            outbox.add(new Command.StartPlayback());
        }
    }

    boolean isMet() {
        return met;
    }

    private boolean isSafeToStart(long now) {
        Wants wants = viewing.wants();
        int inOrder = wants.firstRank() - viewing.playingRank();
        if (inOrder <= 0 || wants.first() == Wants.NONE) {
            return inOrder > 0;
        }
        double millisForTheRest =
                (double) (now - downloadingSince) / inOrder * (wants.piecesInUse() - wants.firstRank());
        return inOrder >= firstPieces && (!needsRate || millisForTheRest <= viewing.millisToTheEnd());
    }

    private boolean hasHeldReaderTooLong(long now) {
        return viewing.firstReadAt() != Outbox.NEVER && outbox.isDue(viewing.firstReadAt() + LONGEST_HOLD_MILLIS, now);
    }
}
