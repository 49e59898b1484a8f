package dev.headwater.simulator.network.internal;

import dev.headwater.simulator.network.Agenda;

/**
 * CUBIC (RFC 9438), the default of Linux, Windows and macOS. It backs off at every loss, and slow-starts again after a
 * pause. HyStart and fast convergence are left out.
 */
public final class Cubic implements CongestionControl {
    private static final double C = 0.4;
    private static final double BETA = 0.7;
    private static final double RENO_ALPHA = 3 * (1 - BETA) / (1 + BETA);
    private static final double MIN_PACKETS = 2;

    private double window = INITIAL_PACKETS;
    private double threshold = Double.POSITIVE_INFINITY;
    private double windowAtLoss;
    private double renoWindow;
    private long lossAt = Long.MIN_VALUE;

    /** The time since the last loss in which the sender had enough data. Pauses must not grow the window. */
    private double busySeconds;

    @Override
    public double windowPackets() {
        return window;
    }

    @Override
    public double bytesPerSecond() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public void onAck(Ack ack) {
        if (window < threshold) {
            window += window < 2 * (ack.inFlight() + ack.packets()) ? ack.packets() : 0;
        } else if (ack.inFlight() + ack.packets() + 1 >= window) {
            double rounds = ack.packets() / window;
            busySeconds += rounds * (double) ack.roundTrip() / Agenda.MICROS_PER_SECOND;
            renoWindow += RENO_ALPHA * rounds;
            double sincePlateau = busySeconds - Math.cbrt(windowAtLoss * (1 - BETA) / C);
            double target = Math.min(1.5 * window, C * sincePlateau * sincePlateau * sincePlateau + windowAtLoss);
            window = Math.max(renoWindow, window + Math.max(0, target - window) * rounds);
        }
    }

    /** All the losses of one window count as one. */
    @Override
    public void onLoss(long now, long sentAt) {
        if (sentAt > lossAt) {
            lossAt = now;
            windowAtLoss = window;
            window = Math.max(MIN_PACKETS, BETA * window);
            threshold = window;
            renoWindow = window;
            busySeconds = 0;
        }
    }

    /** The window halves for each timeout of the pause, as in RFC 2861. */
    @Override
    public void onRestart(long timeouts) {
        threshold = Math.max(threshold, 0.75 * window);
        window = Math.max(Math.min(window, INITIAL_PACKETS), Math.scalb(window, (int) -Math.min(timeouts, 64)));
    }
}
