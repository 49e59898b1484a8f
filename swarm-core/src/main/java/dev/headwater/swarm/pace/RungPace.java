package dev.headwater.swarm.pace;

import dev.headwater.swarm.title.Ladders;

/** Another name for {@link RenditionPace}, kept for the programs that use it. */
public final class RungPace {
    public static final double UNPACED = RenditionPace.UNPACED;

    private RungPace() {}

    public static double of(Ladders ladders, int track, double linkBytesPerSecond) {
        return RenditionPace.of(ladders, track, linkBytesPerSecond);
    }
}
