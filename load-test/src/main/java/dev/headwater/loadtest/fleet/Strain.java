package dev.headwater.loadtest.fleet;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * How hard a process found its part. A viewer cannot tell a late timer of its own process from a slow origin, so
 * figures that were taken under strain are too gloomy.
 *
 * @param lagP99Seconds how late the event loops ran their timers, at the 99th percentile
 * @param busiestLagSeconds how late on average, in the worst stretch of some seconds, which a long test would hide
 * @param lateArrivalSeconds how late the latest viewer came
 * @param cpuShare this process's use of the machine's processors, over the whole test
 * @param ranOutOfFiles whether it came to the system's limit on open files
 */
public record Strain(
        double lagP99Seconds,
        double busiestLagSeconds,
        double lateArrivalSeconds,
        double cpuShare,
        long peakHeapBytes,
        boolean ranOutOfFiles) {

    /** A quarter of the default margin with which an agent rescues a piece. */
    private static final double MOST_LAG_SECONDS = 0.25;

    /** Every message between peers waits about twice this, and they then trade more slowly than their links allow. */
    private static final double MOST_USUAL_LAG_SECONDS = 0.04;

    private static final double MOST_LATE_SECONDS = 1;

    /** The signs that the generator, and not what it tests, was the limit. Empty if it kept up. */
    public List<String> signs() {
        List<String> signs = new ArrayList<>();
        if (lagP99Seconds > MOST_LAG_SECONDS) {
            signs.add(String.format(Locale.ROOT, "one timer in a hundred ran %.2f s late or more", lagP99Seconds));
        }
        if (busiestLagSeconds > MOST_USUAL_LAG_SECONDS) {
            signs.add(
                    String.format(Locale.ROOT, "at its busiest, timers ran %.2f s late on average", busiestLagSeconds));
        }
        if (lateArrivalSeconds > MOST_LATE_SECONDS) {
            signs.add(String.format(Locale.ROOT, "viewers arrived up to %.1f s late", lateArrivalSeconds));
        }
        if (ranOutOfFiles) {
            signs.add("it ran out of open files (see ulimit -n)");
        }
        return signs;
    }

    /** The worse of each figure. */
    public Strain worst(Strain other) {
        return new Strain(
                Math.max(lagP99Seconds, other.lagP99Seconds),
                Math.max(busiestLagSeconds, other.busiestLagSeconds),
                Math.max(lateArrivalSeconds, other.lateArrivalSeconds),
                Math.max(cpuShare, other.cpuShare),
                Math.max(peakHeapBytes, other.peakHeapBytes),
                ranOutOfFiles || other.ranOutOfFiles);
    }
}
