package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.PlayerState;
import java.util.OptionalLong;

/**
 * Where a viewer is. Most players do not say, and then it is reckoned from their requests alone.
 *
 * <p>Playback is taken to start the moment that it could, and to run in real time. It cannot pass a piece that the
 * player still waits for (a stall), nor the end of what the player has asked for. A real player starts later, so a
 * deadline is early rather than late.
 *
 * <p>A player with a full buffer asks again whenever its lead has shrunk to the same length. One that lets half of that
 * lead run out in silence has been paused. Its playhead stops, and when it asks again it has its usual lead.
 */
final class Playhead {
    /** A request that starts this far past all earlier ones is a seek. */
    static final long SEEK_GAP_MILLIS = 2_000;

    /** A player that is silent for this long has a full buffer. */
    private static final long REST_MILLIS = 500;
    /** Held for this long with nothing to wait for, the playhead is paused. */
    private static final long PAUSE_MILLIS = 2_000;
    /** With less lead than this, a silent player may as well be one that asks at the last moment. */
    private static final long LEAST_PAUSED_LEAD_MILLIS = 6_000;

    private static final long UNHINDERED = Long.MAX_VALUE;

    private final long durationMillis;
    private boolean placed;
    private boolean told;
    private boolean playing;
    private long positionMillis;
    private long requestedUpToMillis;
    private long hinderedAtMillis = UNHINDERED;
    private long stalledMillis;

    /** How long the player has neither asked nor waited, and where it was when that began. */
    private long restedMillis;

    private long restedFromMillis;
    /** 0 until the player has ended a rest. */
    private long usualLeadMillis;

    Playhead(long durationMillis) {
        this.durationMillis = durationMillis;
    }

    void advance(long elapsedMillis) {
        if (told) {
            positionMillis += playing ? elapsedMillis : 0;
            return;
        }
        boolean rests = hinderedAtMillis == UNHINDERED;
        long unhindered = Math.min(positionMillis + elapsedMillis, rests ? restEndMillis() : requestedUpToMillis);
        long reached = Math.max(positionMillis, Math.min(unhindered, hinderedAtMillis));
        playing |= reached > positionMillis;
        if (playing && hinderedAtMillis <= reached) {
            stalledMillis += positionMillis + elapsedMillis - reached;
        }
        positionMillis = reached;
        restedMillis += elapsedMillis;
        if (!rests) {
            beginRest();
        }
    }

    /** The player says where it is, and reckoning ends. Returns whether that is a seek. */
    boolean onTold(PlayerState player) {
        boolean seek = !placed || Math.abs(player.positionMillis() - positionMillis) > SEEK_GAP_MILLIS;
        told = true;
        placed = true;
        playing = player.playing();
        positionMillis = player.positionMillis();
        requestedUpToMillis = seek ? positionMillis : requestedUpToMillis;
        return seek;
    }

    /** Whether this viewer could ask for what plays between two moments without having moved. */
    boolean covers(long startMillis, long endMillis) {
        long earliest = isPaused() ? restedFromMillis : positionMillis;
        return told || !placed || (endMillis >= earliest && startMillis <= requestedUpToMillis + SEEK_GAP_MILLIS);
    }

    /** The player asks for what plays between two moments, which this playhead {@link #covers}. */
    void onRequest(long startMillis, long endMillis) {
        if (!placed) {
            placed = true;
            positionMillis = startMillis;
        } else if (isPaused()) {
            long lead = usualLeadMillis > 0 ? usualLeadMillis : (requestedUpToMillis - restedFromMillis) / 2;
            positionMillis = Math.min(positionMillis, Math.max(restedFromMillis, requestedUpToMillis - lead));
        } else if (restedMillis >= REST_MILLIS) {
            usualLeadMillis = Math.max(0, requestedUpToMillis - positionMillis);
        }
        requestedUpToMillis = Math.max(requestedUpToMillis, endMillis);
        beginRest();
    }

    /** Something else than the passing of time has shown where the viewer is. */
    void correctTo(long millis) {
        if (!told) {
            positionMillis = Math.max(0, millis);
            usualLeadMillis = Math.min(usualLeadMillis, Math.max(0, requestedUpToMillis - positionMillis));
            beginRest();
        }
    }

    /** The earliest moment for which the player still waits for a piece, if any. */
    void hinderAt(OptionalLong millis) {
        hinderedAtMillis = millis.orElse(UNHINDERED);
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

    private void beginRest() {
        restedMillis = 0;
        restedFromMillis = positionMillis;
    }

    /** A player that has asked for everything has no more to say, so its silence means nothing. */
    private long restEndMillis() {
        long half = requestedUpToMillis < durationMillis ? usualLeadMillis / 2 : 0;
        return Math.min(requestedUpToMillis, Math.max(requestedUpToMillis - half, restedFromMillis + half));
    }

    private boolean isPaused() {
        return !told
                && requestedUpToMillis < durationMillis
                && requestedUpToMillis - restedFromMillis >= LEAST_PAUSED_LEAD_MILLIS
                && restedMillis >= positionMillis - restedFromMillis + PAUSE_MILLIS;
    }
}
