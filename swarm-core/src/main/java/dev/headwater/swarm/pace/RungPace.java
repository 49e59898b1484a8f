package dev.headwater.swarm.pace;

import dev.headwater.swarm.title.Ladders;

/**
 * A player chooses its bit rate by how fast its segments come. One that was fetched ahead comes at once, and would lure
 * it to a rung that its link cannot hold. So such a player is given its bytes at the link's rate.
 */
public final class RungPace {
    public static final double UNPACED = Double.POSITIVE_INFINITY;

    /** A link with this much room holds the top rung's peaks too, so no choice is wrong. */
    private static final double AMPLE = 2;
    /** What is here already must keep playing, however slow the link. Players go up only with more room than this. */
    private static final double SUSTAINING = 1.25;

    private RungPace() {}

    /** In bytes a second. */
    public static double of(Ladders ladders, int track, double linkBytesPerSecond) {
        boolean mayBeLured =
                ladders.isAdaptive(track) && linkBytesPerSecond < AMPLE * (double) ladders.heaviestBytesPerSecond();
        return mayBeLured ? Math.max(linkBytesPerSecond, SUSTAINING * ladders.bytesPerSecond(track)) : UNPACED;
    }
}
