package dev.headwater.swarm.pace;

import dev.headwater.swarm.title.Ladders;

/**
 * The rate at which an adaptive player should see its segments arrive. Such a player chooses its rendition by how fast
 * segments come. One that was fetched ahead would come at once, and the player would switch up to a rendition that its
 * link cannot sustain. So it is given its segments at the rate of its link to the origin.
 */
public final class RenditionPace {
    public static final double UNPACED = Double.POSITIVE_INFINITY;

    /** A link of this many times the top rendition's rate carries its peaks too, so no choice of rendition is wrong. */
    private static final double AMPLE_LINK_FACTOR = 2;
    /**
     * What is already here comes at no less than this many times its own rate, so that it keeps playing however slow
     * the link is. Players need more headroom than this before they switch up.
     */
    private static final double MIN_PACE_FACTOR = 1.25;

    private RenditionPace() {}

    /** In bytes a second, or {@link #UNPACED}. */
    public static double of(Ladders ladders, int track, double linkBytesPerSecond) {
        boolean maySwitchTooHigh = ladders.isAdaptive(track)
                && linkBytesPerSecond < AMPLE_LINK_FACTOR * (double) ladders.heaviestBytesPerSecond();
        return maySwitchTooHigh
                ? Math.max(linkBytesPerSecond, MIN_PACE_FACTOR * ladders.bytesPerSecond(track))
                : UNPACED;
    }
}
