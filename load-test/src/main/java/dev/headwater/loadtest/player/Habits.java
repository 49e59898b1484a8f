package dev.headwater.loadtest.player;

import java.util.OptionalLong;

/**
 * How one viewer watches.
 *
 * @param bufferMillis how far its player reads ahead
 * @param skipsLateParts whether playback goes on past what is late, or stalls
 * @param startMillis a fixed time from arrival to playback; without one it starts as soon as it can
 * @param quitMillis how long it plays before it quits
 * @param seeks how many it makes on average, in the time that the title plays
 */
public record Habits(
        long bufferMillis, boolean skipsLateParts, OptionalLong startMillis, long quitMillis, double seeks, long seed) {

    /** From start to end, stalling where it must. */
    public static Habits straightThrough(long bufferMillis) {
        return new Habits(bufferMillis, false, OptionalLong.empty(), Long.MAX_VALUE, 0, 0);
    }
}
