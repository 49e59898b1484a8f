package dev.headwater.loadtest.fleet;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * How well the load generator itself kept up. An agent cannot tell a late timer in its own process from a slow peer or
 * origin, so the results of an overloaded generator are too pessimistic.
 *
 * <p>The generator counts as the bottleneck if 1% of timers ran over 0.25 s late, timers averaged 40 ms late for
 * several seconds, a viewer arrived over a second late, or file descriptors ran out.
 *
 * @param lagP99Seconds how late the event loops ran their timers, at the 99th percentile
 * @param busiestLagSeconds the mean timer lag in the worst window of a few seconds, which a long test's percentile
 *     would hide
 * @param lateArrivalSeconds the longest that a viewer's arrival was delayed
 * @param cpuShare this process's share of the machine's processors, over the whole test
 * @param ranOutOfFiles whether the process reached its limit on open files
 */
public record Strain(
        double lagP99Seconds,
        double busiestLagSeconds,
        double lateArrivalSeconds,
        double cpuShare,
        long peakHeapBytes,
        boolean ranOutOfFiles) {

    /**
     * A quarter of the default {@code rescue-margin}, the safety margin with which an agent asks the origin for a late
     * piece.
     */
    private static final double MAX_P99_LAG_SECONDS = 0.25;

    /**
     * Every message between peers waits about twice the mean lag. Above this value, peers trade more slowly than their
     * links allow.
     */
    private static final double MAX_MEAN_LAG_SECONDS = 0.04;

    private static final double MAX_ARRIVAL_DELAY_SECONDS = 1;

    /**
     * Describes each sign that the generator was the bottleneck, and not the system under test. The list is empty if it
     * kept up.
     */
    public List<String> signs() {
        List<String> signs = new ArrayList<>();
        if (lagP99Seconds > MAX_P99_LAG_SECONDS) {
            signs.add(String.format(Locale.ROOT, "one timer in a hundred ran %.2f s late or more", lagP99Seconds));
        }
        if (busiestLagSeconds > MAX_MEAN_LAG_SECONDS) {
            signs.add(
                    String.format(Locale.ROOT, "at its busiest, timers ran %.2f s late on average", busiestLagSeconds));
        }
        if (lateArrivalSeconds > MAX_ARRIVAL_DELAY_SECONDS) {
            signs.add(String.format(Locale.ROOT, "viewers arrived up to %.1f s late", lateArrivalSeconds));
        }
        if (ranOutOfFiles) {
            signs.add("it ran out of open files (see ulimit -n)");
        }
        return signs;
    }

    /** Combines two shards' figures, taking the worse of each. */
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
