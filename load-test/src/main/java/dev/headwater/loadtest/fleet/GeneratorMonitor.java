package dev.headwater.loadtest.fleet;

import com.sun.management.UnixOperatingSystemMXBean;
import io.netty.channel.EventLoop;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/**
 * Measures whether the load generator is keeping up: its event loops' timer lag, its processor and heap use, and its
 * open files. It is thread-safe.
 */
final class GeneratorMonitor {

    private static final long PROBE_MILLIS = 50;
    private static final int BUCKET_MILLIS = 10;
    /** The size of the window over which lag is averaged. With two event loops it is five seconds. */
    private static final int PROBES_PER_WINDOW = 200;

    private static final int MIN_SPARE_FILES = 32;

    /** A histogram of timer lag. The last bucket counts everything beyond the others. */
    private final long[] lagHistogram = new long[1_000];

    private final long beganNanos = System.nanoTime();
    private final Duration cpuBefore = cpuTime();
    private long probes;
    private long windowLagMillis;
    private long worstWindowLagMillis;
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

    /**
     * Checks whether the process is near its limit on open files. Counting them is slow, so call this only now and
     * then.
     */
    void checkOpenFiles() {
        if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                && isNearTheLimit(unix)) {
            onOutOfFiles();
        }
    }

    synchronized Strain read() {
        Runtime runtime = Runtime.getRuntime();
        peakHeapBytes = Math.max(peakHeapBytes, runtime.totalMemory() - runtime.freeMemory());
        long allowed = Arrays.stream(lagHistogram).sum() / 100;
        int bucket = lagHistogram.length - 1;
        for (long later = lagHistogram[bucket]; bucket > 0 && later <= allowed; later += lagHistogram[bucket]) {
            bucket--;
        }
        double cpuShare = (double) cpuTime().minus(cpuBefore).toNanos()
                / (double) (System.nanoTime() - beganNanos)
                / runtime.availableProcessors();
        return new Strain(
                bucket * BUCKET_MILLIS / 1000.0,
                (double) worstWindowLagMillis / PROBES_PER_WINDOW / 1000,
                (double) lateArrivalNanos / 1e9,
                cpuShare,
                peakHeapBytes,
                ranOutOfFiles);
    }

    private synchronized void onOutOfFiles() {
        ranOutOfFiles = true;
    }

    /**
     * Records one probe's lag. The probes that a blocked loop missed are counted too, so that a pause weighs as much as
     * it lasted. This corrects for coordinated omission.
     */
    synchronized void onLag(long millis) {
        windowLagMillis = millis + (probes++ % PROBES_PER_WINDOW == 0 ? 0 : windowLagMillis);
        worstWindowLagMillis = Math.max(worstWindowLagMillis, windowLagMillis);
        for (long late = Math.max(0, millis); late >= 0; late -= PROBE_MILLIS) {
            lagHistogram[(int) Math.min(lagHistogram.length - 1, late / BUCKET_MILLIS)]++;
        }
    }

    private static boolean isNearTheLimit(UnixOperatingSystemMXBean unix) {
        try {
            return unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount() < MIN_SPARE_FILES;
        } catch (InternalError noFileLeftToCountWith) {
            return true;
        }
    }

    private static Duration cpuTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }
}
