package dev.headwater.simulator.network.internal;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.swarm.random.SeededRandom;

/** One direction of a host's access link: a drop-tail queue in front of a line with a fixed rate and random loss. */
public final class PacketQueue {
    private final Agenda agenda;
    private final SeededRandom random;
    private final Line line;

    /** When the line will have sent all that is queued, in microseconds. */
    private double idleAt;

    /**
     * The properties of the line.
     *
     * @param queueMillis a packet that would have to wait longer than this is dropped
     * @param loss the share of packets that are lost whatever the load
     */
    public record Line(double bytesPerSecond, long queueMillis, double loss) {}

    public PacketQueue(Agenda agenda, SeededRandom random, Line line) {
        this.agenda = agenda;
        this.random = random;
        this.line = line;
    }

    /** Runs {@code onArrived} so long after the packet's last byte has left, unless the packet is lost. */
    void send(int bytes, long delayMicros, Runnable onArrived) {
        double waitMicros = Math.max(0, idleAt - (double) agenda.now());
        if (waitMicros <= (double) (line.queueMillis() * Agenda.MICROS_PER_MILLI) && !random.chance(line.loss())) {
            idleAt = (double) agenda.now() + waitMicros + bytes * Agenda.MICROS_PER_SECOND / line.bytesPerSecond();
            agenda.at((long) idleAt + delayMicros, onArrived);
        }
    }
}
