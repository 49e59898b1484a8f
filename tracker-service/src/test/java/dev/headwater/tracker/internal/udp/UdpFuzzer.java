package dev.headwater.tracker.internal.udp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.Trackers;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** A target of bench/fuzz. It sends the input as a datagram, once as it is and once after a valid connection id. */
public final class UdpFuzzer {
    private static final TitleDirectory TITLES = Trackers.twoTitles();
    private static final TrackerMetrics METRICS = new TrackerMetrics(new SimpleMeterRegistry());
    private static final ConnectionIds IDS = new ConnectionIds(Bytes.utf8("secret"), () -> 0);

    private UdpFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        InetAddress source = Trackers.LOCAL.address();
        Tracker tracker = Trackers.of(TITLES, () -> 0);
        UdpTracker udp = new UdpTracker(tracker, IDS, METRICS);

        // This tracker has another secret, so that the fuzzer cannot learn a valid id by watching the comparison.
        new UdpTracker(tracker, new ConnectionIds(Bytes.utf8("another secret"), () -> 0), METRICS)
                .answer(ByteBuffer.wrap(input), source)
                .ifPresent(reply -> assertThat(reply.remaining()).isLessThanOrEqualTo(input.length));
        udp.answer(
                ByteBuffer.allocate(Long.BYTES + input.length)
                        .putLong(IDS.issue(source))
                        .put(input)
                        .flip(),
                source);

        assertThat(tracker.peersByTitle()).doesNotContainKey(new TitleId("shut"));
    }
}
