package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.time.Duration;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A load test that plays while something else is killed. */
public record Fleet(Program program, int viewers) {
    /** For the origin. An agent that got far ahead of its player would need nobody. */
    public static final String NOT_FAR_AHEAD = "--set=look-ahead=8s";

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

    /** Of its viewers in a state. */
    public double count(String state) {
        return metric("viewers{state=\"" + state + "\"}");
    }

    /** Waits until the viewers trade pieces and are past their second segment, so that what follows is the fault's. */
    public double stalledOnceUnderWay() {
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
