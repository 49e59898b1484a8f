package dev.headwater.browser;

import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.pace.RungPace;
import dev.headwater.swarm.title.PieceTimes;

/**
 * How fast the player is told that its bytes came. It chooses its bit rate by that, and neither a piece that was here
 * already nor one that was left to the peers for a while says anything of the link.
 */
final class Pace {

    private final PieceTimes times;
    private final OriginRate link;
    private final Driver driver;
    private final Page page;

    Pace(PieceTimes times, OriginRate link, Driver driver, Page page) {
        this.times = times;
        this.link = link;
        this.driver = driver;
        this.page = page;
    }

    /** In bytes a second; 0 if nothing is known. */
    double rateToTell(Extent extent, boolean neededOrigin) {
        double measured = link.bytesPerSecond().orElse(0);
        double pace = neededOrigin || !times.isTimed(extent.lastPiece())
                ? RungPace.UNPACED
                : RungPace.of(times.ladders(), times.trackOf(extent.lastPiece()), measured);
        if (pace == RungPace.UNPACED) {
            return measured;
        }
        if (link.takeProbeTurn(driver.now())) {
            page.probe(extent.path(), OriginRate.PROBE_BYTES);
        }
        return pace;
    }
}
