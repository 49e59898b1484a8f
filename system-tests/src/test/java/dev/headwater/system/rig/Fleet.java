package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.time.Duration;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A running load test, whose viewers play while a test kills some other process. */
public record Fleet(Program program, int viewers) {
    /** A flag for the origin that keeps agents' buffers short. An agent with a long buffer would not notice a fault. */
    public static final String SHORT_LOOK_AHEAD = "--set=look-ahead=8s";

    /** Returns once all its viewers play. */
    public static Fleet play(URI origin, String title, int viewers, String... more) {
        Stream<String> common = Stream.of(
                "loadtest",
                "--server=" + origin,
                "--title=" + title,
                "--viewers=" + viewers,
                "--set=arrivals.rate=4/s,player.buffer=8s",
                "--json");
        Fleet fleet = new Fleet(
                Program.headwater(Stream.concat(common, Stream.of(more)).toArray()), viewers);
        await().atMost(Duration.ofSeconds(60)).ignoreExceptions().until(() -> fleet.count("playing") == viewers);
        return fleet;
    }

    /** Returns how many of its viewers are in a state, such as "playing". */
    public double count(String state) {
        return metric("viewers{state=\"" + state + "\"}");
    }

    /**
     * Waits until the viewers trade pieces and are past their second segment, and returns the seconds for which they
     * have stalled so far. Any later stall can then be blamed on the fault.
     */
    public double awaitSteadyPlayback() {
        await().atMost(Duration.ofSeconds(30))
                .until(() -> metric("received_bytes_total{source=\"peers\"") > 0
                        && metric("pieces_total") >= 4 * viewers
                        && count("playing") == viewers);
        return metric("stalled_seconds_total");
    }

    public void assertFinishesWithNoMoreStalls(double stalledBefore) {
        JsonNode results = Http.json(program.finish().succeeded().output());
        assertThat(results.get("unfinished").asInt()).isZero();
        assertThat(results.get("stallSeconds").asDouble()).isCloseTo(stalledBefore, within(0.001));
    }

    private double metric(String name) {
        return Http.metric(program, "headwater_loadtest_" + name);
    }
}
