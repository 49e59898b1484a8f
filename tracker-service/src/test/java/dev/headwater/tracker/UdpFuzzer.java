package dev.headwater.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** A target of bench/fuzz: a datagram as it is, and behind a good connection id. */
public final class UdpFuzzer {
    private static final TitleDirectory TITLES = Trackers.twoTitles();
    private static final TrackerMetrics METRICS = new TrackerMetrics(new SimpleMeterRegistry());
    private static final ConnectionIds IDS = new ConnectionIds(Bytes.utf8("secret"), () -> 0);

    private UdpFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        InetAddress source = Trackers.LOCAL.address();
        Tracker tracker = Trackers.of(TITLES, () -> 0);
        UdpTracker udp = new UdpTracker(tracker, IDS, METRICS);

        // Under another key, so that the fuzzer cannot learn an id by watching the comparison.
        new UdpTracker(tracker, new ConnectionIds(Bytes.utf8("another secret"), () -> 0), METRICS)
                .answer(ByteBuffer.wrap(input), source)
                .ifPresent(reply -> assertThat(reply.remaining()).isLessThanOrEqualTo(input.length));
        udp.answer(
                ByteBuffer.allocate(Long.BYTES + input.length)
                        .putLong(IDS.issue(source))
                        .put(input)
                        .flip(),
                source);

        assertThat(tracker.audiences()).doesNotContainKey(new TitleId("shut"));
    }
}
