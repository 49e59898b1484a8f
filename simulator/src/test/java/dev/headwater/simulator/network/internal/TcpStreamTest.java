package dev.headwater.simulator.network.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TcpStreamTest {
    private static final int MEGABIT = 125_000;

    private final Agenda agenda = new Agenda();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLongTransferFillsTheLinkLessItsHeaders(boolean isBbr) {
        double seconds = secondsToSend(stream(isBbr, 8 * MEGABIT, 20, 0, 1), 20_000_000);

        assertThat(20_000_000 / seconds / (8 * MEGABIT)).isBetween(0.9, 1448 / 1500.0);
    }

    /** Ten packets, then twenty, then the last fifteen: two round trips and a half. */
    @Test
    void aPieceOnANewConnectionIsLimitedBySlowStart() {
        assertThat(secondsToSend(stream(false, 1000 * MEGABIT, 50, 0, 1), 64 << 10))
                .isBetween(0.25, 0.26);
    }

    /** Mathis et al. give 1.22 packets a round trip, over the square root of the loss. */
    @Test
    void lossLimitsCubicAsTheSquareRootLawSaysAndHardlyAffectsBbr() {
        double predicted = 1.22 * 1448 / 0.1 / Math.sqrt(0.01);

        double cubic = 20_000_000 / secondsToSend(stream(false, 20 * MEGABIT, 50, 0.01, 1), 20_000_000);
        double bbr = 20_000_000 / secondsToSend(stream(true, 20 * MEGABIT, 50, 0.01, 1), 20_000_000);

        assertThat(cubic).isCloseTo(predicted, withinPercentage(30));
        assertThat(bbr).isGreaterThan(0.8 * 20 * MEGABIT);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void everyMessageArrivesOnceAndInOrderWhateverIsLost(boolean isBbr) {
        for (long seed = 1; seed <= 50; seed++) {
            SeededRandom random = new SeededRandom(seed);
            TcpStream stream = stream(isBbr, 2 * MEGABIT, 1 + random.nextInt(100), random.nextDouble() / 5, seed);
            List<Integer> arrived = new ArrayList<>();
            for (int message = 0; message < 40; message++) {
                int number = message;
                int bytes = 1 + random.nextInt(random.chance(0.5) ? 20 : 20_000);
                agenda.after(50L * message, () -> stream.write(bytes, () -> arrived.add(number)));
            }
            runToTheEnd();

            assertThat(arrived)
                    .as("seed " + seed)
                    .isEqualTo(IntStream.range(0, 40).boxed().toList());
        }
    }

    @Test
    void aClosedStreamDeliversNothingMoreAndStopsSending() {
        TcpStream stream = stream(true, MEGABIT, 10, 0, 1);
        AtomicLong arrivedBytes = new AtomicLong();
        stream.onPayload(arrivedBytes::addAndGet);
        stream.write(1_000_000, () -> arrivedBytes.set(-1));

        agenda.after(1_000, stream::close);
        runToTheEnd();

        assertThat(arrivedBytes.get()).isBetween(MEGABIT / 2L, MEGABIT * 6L / 5);
    }

    /** The sender's uplink is the bottleneck, and the only place where packets are lost. */
    private TcpStream stream(boolean isBbr, double bytesPerSecond, long latencyMillis, double loss, long seed) {
        SeededRandom random = new SeededRandom(seed);
        PacketQueue narrow = new PacketQueue(agenda, random, new PacketQueue.Line(bytesPerSecond, 100, loss));
        PacketQueue wide = new PacketQueue(agenda, random, new PacketQueue.Line(Double.POSITIVE_INFINITY, 100, 0));
        long delayMicros = latencyMillis * Agenda.MICROS_PER_MILLI;
        return new TcpStream(
                agenda,
                new Route(narrow, delayMicros, wide),
                new Route(wide, delayMicros, wide),
                isBbr ? new Bbr(2 * delayMicros) : new Cubic());
    }

    private double secondsToSend(TcpStream stream, int bytes) {
        long start = agenda.now();
        AtomicLong arrivedAt = new AtomicLong();
        stream.write(bytes, () -> arrivedAt.set(agenda.now()));
        runToTheEnd();
        return (arrivedAt.get() - start) / Agenda.MICROS_PER_SECOND;
    }

    private void runToTheEnd() {
        while (agenda.nextMoment() != Agenda.NEVER) {
            agenda.runNext();
        }
    }
}
