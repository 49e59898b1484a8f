package dev.headwater.swarm.engine;

import java.util.OptionalLong;

/**
 * Where the viewer is. Most players do not say, and then it is reckoned from their requests alone.
 *
 * <p>Playback is taken to start the moment that it could, and to run in real time. It cannot pass a piece that the
 * player still waits for (a stall), nor the end of what the player has asked for (a pause). Every error is on the safe
 * side: the true playhead is never ahead, so a deadline is never later than reckoned.
 */
final class Playhead {
    /** A request that starts this far past all earlier ones is a seek. */
    private static final long SEEK_GAP_MILLIS = 2_000;

    private static final long UNHINDERED = Long.MAX_VALUE;

    private boolean placed;
    private boolean told;
    private boolean playing;
    private long positionMillis;
    private long askedUpToMillis;
    private long hinderedAtMillis = UNHINDERED;
    private long stalledMillis;

    void advance(long elapsedMillis) {
        if (told) {
            positionMillis += playing ? elapsedMillis : 0;
            return;
        }
        long unhindered = Math.min(positionMillis + elapsedMillis, askedUpToMillis);
        long reached = Math.max(positionMillis, Math.min(unhindered, hinderedAtMillis));
        playing |= reached > positionMillis;
        if (playing && hinderedAtMillis <= reached) {
            stalledMillis += positionMillis + elapsedMillis - reached;
        }
        positionMillis = reached;
    }

    /** The player says where it is, and reckoning ends. Returns whether that is a seek. */
    boolean onTold(PlayerState player) {
        boolean seek = !placed || Math.abs(player.positionMillis() - positionMillis) > SEEK_GAP_MILLIS;
        told = true;
        placed = true;
        playing = player.playing();
        positionMillis = player.positionMillis();
        askedUpToMillis = seek ? positionMillis : askedUpToMillis;
        return seek;
    }

    /** The player asks for what plays between two moments. Returns whether that is a seek. */
    boolean onRequest(long startMillis, long endMillis) {
        if (told) {
            askedUpToMillis = Math.max(askedUpToMillis, endMillis);
            return false;
        }
        boolean seek = !placed || endMillis < positionMillis || startMillis > askedUpToMillis + SEEK_GAP_MILLIS;
        if (seek) {
            placed = true;
            playing = false;
            positionMillis = startMillis;
        }
        askedUpToMillis = seek ? endMillis : Math.max(askedUpToMillis, endMillis);
        return seek;
    }

    /** The earliest moment for which the player still waits for a piece, if any. */
    void hinderAt(OptionalLong millis) {
        hinderedAtMillis = millis.orElse(UNHINDERED);
    }

    boolean isPlaying() {
        return playing;
    }

    long positionMillis() {
        return positionMillis;
    }

    long askedUpToMillis() {
        return askedUpToMillis;
    }

    long stalledMillis() {
        return stalledMillis;
    }
}
