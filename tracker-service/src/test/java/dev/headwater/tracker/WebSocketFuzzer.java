package dev.headwater.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.function.Consumer;
import tools.jackson.databind.json.JsonMapper;

/** A target of bench/fuzz: each line is a message, from two connections in turn. */
public final class WebSocketFuzzer {
    private static final TitleDirectory TITLES = Trackers.twoTitles();
    private static final TrackerMetrics METRICS = new TrackerMetrics(new SimpleMeterRegistry());

    private WebSocketFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Tracker tracker = Trackers.of(TITLES, () -> 0);
        ForeignSwarms foreign = new ForeignSwarms(tracker, 2, 3, 1);
        Switchboard switchboard = new Switchboard(tracker, foreign, List.of(), METRICS);
        Consumer<String> out = text ->
                assertThat(JsonMapper.shared().readTree(text).isObject()).isTrue();
        List<Switchboard.Line> lines =
                List.of(switchboard.connect(Trackers.LOCAL, out), switchboard.connect(Trackers.LOCAL, out));

        List<String> messages = new String(input, UTF_8).lines().toList();
        for (int turn = 0; turn < messages.size(); turn++) {
            lines.get(turn % 2).receive(messages.get(turn));
        }

        assertThat(tracker.audiences()).doesNotContainKey(new TitleId("shut"));
        lines.forEach(Switchboard.Line::close);
        assertThat(tracker.audiences().size() + foreign.peers()).isZero();
    }
}
