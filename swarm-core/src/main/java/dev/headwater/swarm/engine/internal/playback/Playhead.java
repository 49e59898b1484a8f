package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.PlayerState;
import java.util.OptionalLong;

/**
 * A viewer's position in the title. Most players do not report it, and then it is inferred from their requests.
 *
 * <p>Playback is assumed to start as soon as it could, and to run in real time. It cannot pass a piece that the player
 * is still waiting for, which is a stall, nor the end of what the player has requested. A real player starts later than
 * that, so the inferred deadlines are early rather than late.
 *
 * <p>A player's lead is how far its requests reach past its playhead. With a full buffer, a player sends a request
 * whenever its lead has shrunk to the same length. One that lets half of that usual lead run out without a request is
 * taken to be paused. Its playhead stops, and at its next request it is assumed to have its usual lead again.
 */
final class Playhead {
    /** A request that starts more than this far past all earlier ones is a seek. */
    static final long SEEK_GAP_MILLIS = 2_000;

    /** A player that sends no request for this long is taken to have a full buffer. */
    private static final long FULL_BUFFER_IDLE_MILLIS = 500;
    /** A playhead that has stood still for this long, with no piece to wait for, is paused. */
    private static final long PAUSE_MILLIS = 2_000;
    /** With less lead than this, a silent player may simply be one that requests at the last moment. */
    private static final long MIN_PAUSED_LEAD_MILLIS = 6_000;

    private static final long NOT_BLOCKED = Long.MAX_VALUE;

    private final long durationMillis;
    /** Whether any request or report has shown where the viewer is. */
    private boolean placed;
    /** Whether the player reports its own position, so that nothing has to be inferred. */
    private boolean reported;

    private boolean playing;
    private long positionMillis;
    private long requestedUpToMillis;
    private long blockedAtMillis = NOT_BLOCKED;
    private long stalledMillis;

    /** How long the player has neither sent a request nor waited for a piece. */
    private long idleMillis;

    /** The position at which that idle time began. */
    private long idleFromMillis;
    /** The lead at which the player usually sends its next request, or 0 until that has been seen. */
    private long usualLeadMillis;

    Playhead(long durationMillis) {
        this.durationMillis = durationMillis;
    }

    void advance(long elapsedMillis) {
        if (reported) {
            positionMillis += playing ? elapsedMillis : 0;
            return;
        }
        boolean idle = blockedAtMillis == NOT_BLOCKED;
        long unblocked = Math.min(positionMillis + elapsedMillis, idle ? idleLimitMillis() : requestedUpToMillis);
        long reached = Math.max(positionMillis, Math.min(unblocked, blockedAtMillis));
        playing |= reached > positionMillis;
        if (playing && blockedAtMillis <= reached) {
            stalledMillis += positionMillis + elapsedMillis - reached;
        }
        positionMillis = reached;
        idleMillis += elapsedMillis;
        if (!idle) {
            resetIdleTime();
        }
    }

    /** The player reports its position, which ends all inference. Returns whether it has sought. */
    boolean onReported(PlayerState player) {
        boolean seek = !placed || Math.abs(player.positionMillis() - positionMillis) > SEEK_GAP_MILLIS;
        reported = true;
        placed = true;
        playing = player.playing();
        positionMillis = player.positionMillis();
        requestedUpToMillis = seek ? positionMillis : requestedUpToMillis;
        return seek;
    }

    /** Whether a request for this span of the title fits this playhead, and so is no seek. */
    boolean covers(long startMillis, long endMillis) {
        long earliest = isPaused() ? idleFromMillis : positionMillis;
        return reported || !placed || (endMillis >= earliest && startMillis <= requestedUpToMillis + SEEK_GAP_MILLIS);
    }

    /** The player requests a span of the title that this playhead {@link #covers}. */
    void onRequest(long startMillis, long endMillis) {
        if (!placed) {
            placed = true;
            positionMillis = startMillis;
        } else if (isPaused()) {
            long lead = usualLeadMillis > 0 ? usualLeadMillis : (requestedUpToMillis - idleFromMillis) / 2;
            positionMillis = Math.min(positionMillis, Math.max(idleFromMillis, requestedUpToMillis - lead));
        } else if (idleMillis >= FULL_BUFFER_IDLE_MILLIS) {
            usualLeadMillis = Math.max(0, requestedUpToMillis - positionMillis);
        }
        requestedUpToMillis = Math.max(requestedUpToMillis, endMillis);
        resetIdleTime();
    }

    /** Moves an inferred playhead on better evidence, such as a buffer length sent as CMCD. */
    void correctTo(long millis) {
        if (!reported) {
            positionMillis = Math.max(0, millis);
            usualLeadMillis = Math.min(usualLeadMillis, Math.max(0, requestedUpToMillis - positionMillis));
            resetIdleTime();
        }
    }

    /** Sets the earliest position for which the player is waiting for a piece, if there is one. */
    void blockAt(OptionalLong millis) {
        blockedAtMillis = millis.orElse(NOT_BLOCKED);
    }

    /** Whether the player is waiting for a piece, which may not be due for some time. */
    boolean isBlocked() {
        return blockedAtMillis != NOT_BLOCKED;
    }

    boolean isPlaying() {
        return playing && !isPaused();
    }

    long positionMillis() {
        return positionMillis;
    }

    long requestedUpToMillis() {
        return requestedUpToMillis;
    }

    long stalledMillis() {
        return stalledMillis;
    }

    private void resetIdleTime() {
        idleMillis = 0;
        idleFromMillis = positionMillis;
    }

    /**
     * How far the playhead may run while the player is idle: through half of its usual lead. A player that has
     * requested the whole title has no reason to ask again, so its silence does not stop the playhead.
     */
    private long idleLimitMillis() {
        long half = requestedUpToMillis < durationMillis ? usualLeadMillis / 2 : 0;
        return Math.min(requestedUpToMillis, Math.max(requestedUpToMillis - half, idleFromMillis + half));
    }

    private boolean isPaused() {
        return !reported
                && requestedUpToMillis < durationMillis
                && requestedUpToMillis - idleFromMillis >= MIN_PAUSED_LEAD_MILLIS
                && idleMillis >= positionMillis - idleFromMillis + PAUSE_MILLIS;
    }
}
