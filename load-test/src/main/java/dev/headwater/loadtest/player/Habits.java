package dev.headwater.loadtest.player;

import java.util.OptionalLong;

/**
 * One viewer's playback behaviour: its buffer, its seeks, and when it quits.
 *
 * @param bufferMillis how far its player reads ahead
 * @param skipsLateParts whether playback skips a late segment, or stalls until it arrives
 * @param startMillis a fixed delay from arrival to playback; if empty, playback starts as soon as it can
 * @param quitMillis how long it plays before it quits
 * @param seeks the mean number of seeks in the time that the title lasts
 * @param seed decides when it seeks, and where to
 */
public record Habits(
        long bufferMillis, boolean skipsLateParts, OptionalLong startMillis, long quitMillis, double seeks, long seed) {

    /** A viewer that watches from start to end, and stalls when a segment is late. */
    public static Habits straightThrough(long bufferMillis) {
        return new Habits(bufferMillis, false, OptionalLong.empty(), Long.MAX_VALUE, 0, 0);
    }
}
