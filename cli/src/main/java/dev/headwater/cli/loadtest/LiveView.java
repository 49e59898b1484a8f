package dev.headwater.cli.loadtest;

import dev.headwater.cli.common.Screen;
import dev.headwater.cli.common.Terminal;
import dev.headwater.loadtest.fleet.Snapshot;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Shows a running load test. A terminal gets a table that is redrawn in place, and a log gets a line every 10 s. */
final class LiveView {

    private static final int LOG_INTERVAL_SECONDS = 10;
    private static final int CHART_COLUMNS = 50;
    private static final String BARS = "▁▂▃▄▅▆▇█";

    private final PrintWriter err;
    private final Screen screen;
    private double loggedAtSeconds;

    LiveView(PrintWriter err) {
        this.err = err;
        this.screen = new Screen(err);
    }

    void show(Snapshot now) {
        if (Terminal.isOnStandardError()) {
            screen.draw(linesOf(now));
        } else if (now.seconds() >= loggedAtSeconds + LOG_INTERVAL_SECONDS) {
            loggedAtSeconds = now.seconds();
            err.println(Terminal.clock(now.seconds()) + "  " + viewers(now) + "; origin " + origin(now) + "; "
                    + playback(now));
        }
    }

    void clear() {
        if (Terminal.isOnStandardError()) {
            screen.draw(List.of());
        }
    }

    static List<String> linesOf(Snapshot now) {
        Run run = now.run();
        long fromPeers = run.traffic().peerBytes();
        long received = Math.max(1, fromPeers + run.traffic().allOriginBytes());
        return Terminal.table(
                "ll",
                List.of(
                        List.of(
                                "Time",
                                now.seconds() < 0
                                        ? "starts in " + Terminal.clock(-now.seconds())
                                        : Terminal.clock(now.seconds())),
                        List.of("Viewers", viewers(now)),
                        List.of("Origin", origin(now)),
                        List.of("", chartOf(run)),
                        List.of(
                                "Peers",
                                Terminal.size(fromPeers) + ", " + 100 * fromPeers / received + "% of all received"),
                        List.of(
                                "Start-up",
                                "mean " + Metric.STARTUP_MEAN.format(Metric.STARTUP_MEAN.of(run)) + " s, p95 "
                                        + Metric.STARTUP_P95.format(Metric.STARTUP_P95.of(run)) + " s"),
                        List.of("Playback", playback(now)),
                        List.of(
                                "Generator",
                                String.format(
                                        Locale.ROOT,
                                        "%.0f%% of the processors, timers %.0f ms late at p99%s",
                                        100 * now.strain().cpuShare(),
                                        1000 * now.strain().lagP99Seconds(),
                                        now.strain().signs().isEmpty() ? "" : ": A BOTTLENECK"))));
    }

    private static String viewers(Snapshot now) {
        Stream<String> states = now.states().entrySet().stream()
                .map(state -> state.getValue() + " " + state.getKey().name().toLowerCase(Locale.ROOT));
        return Stream.concat(states, now.expected() > 0 ? Stream.of(now.expected() + " to come") : Stream.empty())
                .collect(Collectors.joining(", "));
    }

    private static String origin(Snapshot now) {
        return String.format(
                Locale.ROOT,
                "%.1f Mbit/s, %s, %.2f copies",
                now.originRate() * Byte.SIZE / 1e6,
                Terminal.size(now.run().traffic().allOriginBytes()),
                Metric.ORIGIN_COPIES.of(now.run()));
    }

    private static String playback(Snapshot now) {
        long late = now.run().outcomes().stream().mapToLong(Outcome::piecesLate).sum();
        long failed =
                now.failures().values().stream().mapToLong(Long::longValue).sum();
        return late + " late pieces, " + Metric.STALL.format(Metric.STALL.of(now.run())) + " s stalled, " + failed
                + " failed requests";
    }

    /** Draws a sparkline of the origin's send rate over the latest samples. */
    private static String chartOf(Run run) {
        double peak = Math.max(1, run.peakOriginRate());
        return IntStream.range(
                        Math.max(0, run.samples().size() - CHART_COLUMNS),
                        run.samples().size())
                .mapToObj(sample -> String.valueOf(
                        BARS.charAt((int) Math.round((BARS.length() - 1) * run.originRateAt(sample) / peak))))
                .collect(Collectors.joining());
    }
}
