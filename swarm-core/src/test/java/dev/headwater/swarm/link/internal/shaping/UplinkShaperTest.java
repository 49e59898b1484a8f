package dev.headwater.swarm.link.internal.shaping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.wire.WireMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A peer that uploads without pause to three neighbours, through one router's queue, on a virtual clock. */
class UplinkShaperTest implements UplinkShaper.Host {
    private static final long SECOND = 1_000_000;
    private static final int BLOCK_BYTES = 16 << 10;

    private final TreeMap<Long, List<Runnable>> agenda = new TreeMap<>();
    private final UplinkShaper shaper = new UplinkShaper(this);
    private long now;
    private double bytesPerSecond;
    private double idleAt;
    private long uploaded;
    private double longestQueueMillis;

    @ParameterizedTest
    @CsvSource({"125000, 15", "250000, 10", "1000000, 40", "12500000, 10"})
    void uploadsFillTheUplinkAndKeepItsQueueShort(double capacity, int delayMillis) {
        upload(capacity, delayMillis);

        measure(20);
        assertThat(uploaded / 20.0).isGreaterThan(0.9 * capacity);
        assertThat(longestQueueMillis).isLessThan(50);
    }

    @Test
    void uploadsYieldToOtherTrafficAndComeBackAfterIt() {
        upload(1_000_000, 10);
        for (long at = 0; at < 20 * SECOND; at += 10_000) {
            after(at, () -> enqueue(7_000));
        }
        measure(5);
        measure(15);
        assertThat(uploaded / 15.0).isBetween(200_000.0, 310_000.0);
        assertThat(longestQueueMillis).isLessThan(50);

        measure(8);
        measure(5);
        assertThat(uploaded / 5.0).isGreaterThan(900_000);
    }

    @Test
    void aLinkOnTheLanIsNotPaced() {
        shaper.open(new Neighbour(0, 0), false).write(1 << 20, bytes -> uploaded += bytes);

        assertThat(uploaded).isEqualTo(1 << 20);
    }

    @Property(seed = "1")
    void anyProbeIsReadBackOrRefused(@ForAll @Size(max = 12) byte[] payload) {
        WireMessage message = new WireMessage.Extended(200, Bytes.adopt(payload));
        if (payload.length >= 9 && payload[0] >= 0 && payload[0] <= 2) {
            assertThat(DelayProbe.in(message).orElseThrow().toMessage())
                    .isEqualTo(
                            new WireMessage.Extended(200, Bytes.adopt(payload).slice(0, 9)));
        } else {
            assertThatThrownBy(() -> DelayProbe.in(message)).isInstanceOf(FormatException.class);
        }
    }

    @Override
    public long nowMicros() {
        return now;
    }

    @Override
    public void after(long micros, Runnable task) {
        agenda.computeIfAbsent(now + micros, at -> new ArrayList<>()).add(task);
    }

    /** The neighbours join one after another, with clocks of their own. Slow start is over when this returns. */
    private void upload(double capacity, int delayMillis) {
        bytesPerSecond = capacity;
        for (int number = 1; number <= 3; number++) {
            Neighbour neighbour = new Neighbour(1000L * delayMillis * number, number * 1_000_000_007L);
            neighbour.link = shaper.open(neighbour, true);
            after(SECOND / 5, neighbour::onSliceSent);
            measure(5);
        }
    }

    private void measure(int seconds) {
        long end = now + seconds * SECOND;
        uploaded = 0;
        longestQueueMillis = 0;
        while (!agenda.isEmpty() && agenda.firstKey() <= end) {
            now = agenda.firstKey();
            agenda.pollFirstEntry().getValue().forEach(Runnable::run);
        }
        now = end;
    }

    /** Returns how long the bytes take to leave the router. */
    private long enqueue(int bytes) {
        idleAt = Math.max(idleAt, now) + bytes * (double) SECOND / bytesPerSecond;
        longestQueueMillis = Math.max(longestQueueMillis, (idleAt - now) / 1000);
        return (long) idleAt - now;
    }

    private final class Neighbour implements ShapedLink.Output {
        private final long delayMicros;
        private final long clockOffset;
        private ShapedLink link;

        Neighbour(long delayMicros, long clockOffset) {
            this.delayMicros = delayMicros;
            this.clockOffset = clockOffset;
        }

        @Override
        public boolean isDownlinkBusy() {
            return false;
        }

        @Override
        public int sliceBytes() {
            return 2_600;
        }

        @Override
        public void sendProbe(WireMessage message) {
            int sentAt = DelayProbe.in(message).orElseThrow().sentAt();
            long oneWay = enqueue(80) + delayMicros;
            DelayProbe echo = new DelayProbe(DelayProbe.Type.ECHO, sentAt, (int) (now + oneWay + clockOffset));
            after(oneWay + delayMicros, () -> link.receive(echo.toMessage()));
        }

        @Override
        public void onSliceSent() {
            while (link.queuedBytes() < 8 * BLOCK_BYTES) {
                link.write(BLOCK_BYTES, bytes -> {
                    uploaded += bytes;
                    enqueue(bytes);
                });
            }
        }
    }
}
