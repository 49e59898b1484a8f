package dev.headwater.tracker.internal.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.replication.internal.LocalBackplane;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.Trackers;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.function.Consumer;
import tools.jackson.databind.json.JsonMapper;

/** A target of bench/fuzz. Each line of the input is a message, and two connections take turns to send them. */
public final class WebSocketFuzzer {
    private static final TitleDirectory TITLES = Trackers.twoTitles();
    private static final TrackerMetrics METRICS = new TrackerMetrics(new SimpleMeterRegistry());

    private WebSocketFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Tracker tracker = Trackers.of(TITLES, () -> 0);
        ForeignSwarms foreign = new ForeignSwarms(tracker, 2, 3, new SwarmRegistry(1));
        SignallingRouter router = new SignallingRouter(tracker, foreign, new LocalBackplane());
        Consumer<String> out = text ->
                assertThat(JsonMapper.shared().readTree(text).isObject()).isTrue();
        List<SignallingSession> sessions = List.of(
                new SignallingSession(tracker, foreign, router, tab -> List.of(), METRICS, Trackers.LOCAL, out),
                new SignallingSession(tracker, foreign, router, tab -> List.of(), METRICS, Trackers.LOCAL, out));

        List<String> messages = new String(input, UTF_8).lines().toList();
        for (int turn = 0; turn < messages.size(); turn++) {
            sessions.get(turn % 2).receive(messages.get(turn));
        }

        assertThat(tracker.peersByTitle()).doesNotContainKey(new TitleId("shut"));
        sessions.forEach(SignallingSession::close);
        assertThat(tracker.peersByTitle().size() + foreign.peers()).isZero();
    }
}
