package dev.headwater.simulator.network.internal;

import dev.headwater.simulator.network.Agenda;

/**
 * BBR version 1, which paces at the highest recent delivery rate and ignores loss. The constants are those of Linux.
 * Its pauses to measure the round trip, and its detection of policers, are left out.
 */
public final class Bbr implements CongestionControl {
    private static final double STARTUP_GAIN = 2.885;
    private static final double[] PROBING_GAINS = {1.25, 0.75, 1, 1, 1, 1, 1, 1};
    private static final double WINDOW_GAIN = 2;
    private static final int ROUNDS_REMEMBERED = 10;

    /** Start-up ends after so many rounds in which the rate has not grown by a quarter. */
    private static final int FLAT_ROUNDS = 3;

    /** Room in the window for delayed acknowledgements. */
    private static final int SPARE_PACKETS = 4;

    private final double[] bestRateByRound = new double[ROUNDS_REMEMBERED];
    private int round;
    private long minRoundTrip;
    private double window = INITIAL_PACKETS;
    private double pacingRate;
    private double rateAtLastGrowth;
    private int flatRounds;
    private boolean hasDrained;
    private int phase = 2;
    private long phaseSince;

    /** The round trip is that of the handshake. */
    public Bbr(long roundTrip) {
        minRoundTrip = roundTrip;
        pacingRate = STARTUP_GAIN * window * TcpStream.PACKET_BYTES * Agenda.MICROS_PER_SECOND / (double) roundTrip;
    }

    @Override
    public double windowPackets() {
        return window;
    }

    @Override
    public double bytesPerSecond() {
        return pacingRate;
    }

    @Override
    public void onAck(Ack ack) {
        minRoundTrip = Math.min(minRoundTrip, ack.roundTrip());
        boolean countsAsRound = ack.beginsRound() && !ack.isAppLimited();
        if (countsAsRound) {
            round = (round + 1) % ROUNDS_REMEMBERED;
            bestRateByRound[round] = 0;
        }
        bestRateByRound[round] = Math.max(bestRateByRound[round], ack.bytesPerSecond());
        double rate = 0;
        for (double best : bestRateByRound) {
            rate = Math.max(rate, best);
        }
        double pathPackets = rate * (double) minRoundTrip / Agenda.MICROS_PER_SECOND / TcpStream.PACKET_BYTES;
        if (flatRounds < FLAT_ROUNDS) {
            startUp(ack, countsAsRound, rate, pathPackets);
        } else {
            probe(ack, rate, pathPackets);
        }
    }

    private void startUp(Ack ack, boolean countsAsRound, double rate, double pathPackets) {
        if (countsAsRound) {
            flatRounds = rate >= 1.25 * rateAtLastGrowth ? 0 : flatRounds + 1;
            rateAtLastGrowth = flatRounds == 0 ? rate : rateAtLastGrowth;
        }
        pacingRate = Math.max(pacingRate, STARTUP_GAIN * rate);
        window += window < STARTUP_GAIN * pathPackets + SPARE_PACKETS ? ack.packets() : 0;
    }

    /** First drains the queue that start-up has built, then tries a higher rate once in eight round trips. */
    private void probe(Ack ack, double rate, double pathPackets) {
        hasDrained |= ack.inFlight() <= pathPackets + SPARE_PACKETS;
        if (ack.now() - phaseSince > minRoundTrip) {
            phase = (phase + 1) % PROBING_GAINS.length;
            phaseSince = ack.now();
        }
        pacingRate = rate * (hasDrained ? PROBING_GAINS[phase] : 1 / STARTUP_GAIN);
        window = Math.min(window + ack.packets(), WINDOW_GAIN * pathPackets + SPARE_PACKETS);
    }
}
