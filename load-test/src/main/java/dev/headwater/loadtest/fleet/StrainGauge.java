package dev.headwater.loadtest.fleet;

import com.sun.management.UnixOperatingSystemMXBean;
import io.netty.channel.EventLoop;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Watches the process that runs a fleet. Safe for many threads. */
final class StrainGauge {

    private static final long PROBE_MILLIS = 50;
    private static final int STEP_MILLIS = 10;
    /** Five seconds' worth on two loops. */
    private static final int PROBES_IN_A_STRETCH = 200;

    private static final int FEWEST_SPARE_FILES = 32;

    /** How many probes were late by each number of steps. The last takes all beyond. */
    private final long[] lags = new long[1_000];

    private final long beganNanos = System.nanoTime();
    private final Duration cpuBefore = cpuTime();
    private long probes;
    private long stretchLagMillis;
    private long worstStretchLagMillis;
    private long lateArrivalNanos;
    private long peakHeapBytes;
    private boolean ranOutOfFiles;

    /** The most files that this process may have open. */
    static OptionalLong fileLimit() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                ? OptionalLong.of(unix.getMaxFileDescriptorCount())
                : OptionalLong.empty();
    }

    void watch(EventLoop loop) {
        long dueNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(PROBE_MILLIS);
        Runnable probe = () -> {
            onLag(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - dueNanos));
            watch(loop);
        };
        loop.schedule(probe, PROBE_MILLIS, TimeUnit.MILLISECONDS);
    }

    synchronized void onArrival(long lateNanos) {
        lateArrivalNanos = Math.max(lateArrivalNanos, lateNanos);
    }

    /** Counting open files takes a while, so this is called now and then. */
    void lookAtFiles() {
        if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                && isNearTheLimit(unix)) {
            onOutOfFiles();
        }
    }

    synchronized Strain read() {
        Runtime runtime = Runtime.getRuntime();
        peakHeapBytes = Math.max(peakHeapBytes, runtime.totalMemory() - runtime.freeMemory());
        long allowed = Arrays.stream(lags).sum() / 100;
        int step = lags.length - 1;
        for (long later = lags[step]; step > 0 && later <= allowed; later += lags[step]) {
            step--;
        }
        double cpuShare = (double) cpuTime().minus(cpuBefore).toNanos()
                / (double) (System.nanoTime() - beganNanos)
                / runtime.availableProcessors();
        return new Strain(
                step * STEP_MILLIS / 1000.0,
                (double) worstStretchLagMillis / PROBES_IN_A_STRETCH / 1000,
                (double) lateArrivalNanos / 1e9,
                cpuShare,
                peakHeapBytes,
                ranOutOfFiles);
    }

    private synchronized void onOutOfFiles() {
        ranOutOfFiles = true;
    }

    /** The probes that a stuck loop has missed count too, so a hold-up weighs as much as it lasted. */
    synchronized void onLag(long millis) {
        stretchLagMillis = millis + (probes++ % PROBES_IN_A_STRETCH == 0 ? 0 : stretchLagMillis);
        worstStretchLagMillis = Math.max(worstStretchLagMillis, stretchLagMillis);
        for (long late = Math.max(0, millis); late >= 0; late -= PROBE_MILLIS) {
            lags[(int) Math.min(lags.length - 1, late / STEP_MILLIS)]++;
        }
    }

    private static boolean isNearTheLimit(UnixOperatingSystemMXBean unix) {
        try {
            return unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount() < FEWEST_SPARE_FILES;
        } catch (InternalError noFileLeftToCountWith) {
            return true;
        }
    }

    private static Duration cpuTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }
}
