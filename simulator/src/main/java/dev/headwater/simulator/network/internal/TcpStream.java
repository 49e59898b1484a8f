package dev.headwater.simulator.network.internal;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.simulator.network.Timer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntConsumer;

/**
 * One direction of an open TCP connection, with its sender and its receiver. It carries messages that have a length and
 * no content, and delivers them in order, so a short message waits behind a long one.
 *
 * <p>Acknowledgements are selective. A packet is lost if a later one is acknowledged first, and when nothing is
 * acknowledged for too long the last packet is sent again to find out (RFC 8985). Times are in microseconds.
 */
public final class TcpStream {
    /** The payload of a packet of 1,500 bytes. */
    static final int PACKET_BYTES = 1500 - Route.HEADER_BYTES;

    private static final long MIN_TIMEOUT = 200_000;
    private static final int MAX_BACKOFF_DOUBLINGS = 8;

    private final Agenda agenda;
    private final Route forward;
    private final Route back;
    private final CongestionControl control;
    private final Timer sendTimer = new Timer(this::sendPackets);
    private final Timer probeTimer = new Timer(this::probe);
    private final DeliveryRate delivery = new DeliveryRate();

    private final Deque<Message> undelivered = new ArrayDeque<>();
    private final Deque<Segment> unreceived = new ArrayDeque<>();
    private final Deque<Segment> lost = new ArrayDeque<>();
    private final Deque<Packet> inFlight = new ArrayDeque<>();

    private IntConsumer onPayload = bytes -> {};
    private Runnable onAcknowledged = () -> {};
    private long writtenBytes;
    private long sentBytes;
    private long receivedBytes;
    private long packetsSent;
    private long lastArrivedNumber = -1;
    private int arrivedSinceAck;
    private long lastSentAt;
    private long nextSendAt;
    private long smoothedRoundTrip;
    private int probes;
    private boolean isClosed;

    private record Message(long end, Runnable onArrived) {}

    /** A range of the stream, which is sent in one packet, and again if that is lost. */
    private static final class Segment {
        private final int bytes;
        private boolean isReceived;

        Segment(int bytes) {
            this.bytes = bytes;
        }
    }

    private record Packet(long number, Segment segment, DeliveryRate.Snapshot sent) {}

    public TcpStream(Agenda agenda, Route forward, Route back, CongestionControl control) {
        this.agenda = agenda;
        this.forward = forward;
        this.back = back;
        this.control = control;
        this.smoothedRoundTrip = forward.delayMicros() + back.delayMicros();
    }

    /** The listener hears the payload of every packet that arrives, even if it has arrived before. */
    public void onPayload(IntConsumer listener) {
        onPayload = listener;
    }

    /** The listener runs after every acknowledgement, when {@link #unsentBytes()} may have fallen. */
    public void onAcknowledged(Runnable listener) {
        onAcknowledged = listener;
    }

    /** Messages that are written at the same moment share their packets. */
    public void write(int bytes, Runnable onArrived) {
        if (isClosed) {
            return;
        }
        if (unsentBytes() == 0 && lost.isEmpty() && inFlight.size() < control.windowPackets()) {
            delivery.onAppLimited(inFlight.size() * (long) PACKET_BYTES);
            if (inFlight.isEmpty()) {
                control.onRestart((agenda.now() - lastSentAt) / (smoothedRoundTrip + MIN_TIMEOUT));
            }
        }
        writtenBytes += bytes;
        undelivered.add(new Message(writtenBytes, onArrived));
        agenda.set(sendTimer, nextSendAt);
    }

    public long unsentBytes() {
        return writtenBytes - sentBytes;
    }

    public boolean isClosed() {
        return isClosed;
    }

    /** Nothing more is sent or delivered. Packets that are on their way still use the links. */
    public void close() {
        isClosed = true;
        agenda.cancel(sendTimer);
        agenda.cancel(probeTimer);
    }

    private void sendPackets() {
        while (mayTransmit()) {
            if (agenda.now() < nextSendAt) {
                agenda.set(sendTimer, nextSendAt);
                return;
            }
            transmit(lost.isEmpty() ? nextSegment() : lost.remove());
        }
    }

    private boolean mayTransmit() {
        return !isClosed && (unsentBytes() > 0 || !lost.isEmpty()) && inFlight.size() + 1 <= control.windowPackets();
    }

    private Segment nextSegment() {
        Segment segment = new Segment((int) Math.min(PACKET_BYTES, unsentBytes()));
        sentBytes += segment.bytes;
        unreceived.add(segment);
        return segment;
    }

    private void transmit(Segment segment) {
        lastSentAt = agenda.now();
        nextSendAt = lastSentAt + (long) (segment.bytes * Agenda.MICROS_PER_SECOND / control.bytesPerSecond());
        Packet packet = new Packet(packetsSent++, segment, delivery.onSent(lastSentAt, inFlight.isEmpty()));
        inFlight.add(packet);
        // A receiver acknowledges every second packet. The last of a burst is acknowledged without that wait.
        boolean endsBurst = !mayTransmit();
        forward.send(segment.bytes, () -> receive(packet, endsBurst));
        setProbeTimer();
    }

    private void receive(Packet packet, boolean endsBurst) {
        onPayload.accept(packet.segment().bytes);
        if (isClosed) {
            return;
        }
        packet.segment().isReceived = true;
        if (++arrivedSinceAck == 2 || endsBurst || packet.number() != lastArrivedNumber + 1) {
            arrivedSinceAck = 0;
            back.send(0, () -> onAck(packet));
        }
        lastArrivedNumber = packet.number();
        while (!unreceived.isEmpty() && unreceived.element().isReceived) {
            receivedBytes += unreceived.remove().bytes;
        }
        while (!isClosed && !undelivered.isEmpty() && undelivered.element().end() <= receivedBytes) {
            undelivered.remove().onArrived().run();
        }
    }

    private void onAck(Packet latest) {
        if (isClosed) {
            return;
        }
        int packets = 0;
        long bytes = 0;
        while (!inFlight.isEmpty() && inFlight.element().number() <= latest.number()) {
            Packet packet = inFlight.remove();
            if (packet.segment().isReceived) {
                packets++;
                bytes += packet.segment().bytes;
            } else {
                lost.add(packet.segment());
                control.onLoss(agenda.now(), packet.sent().at());
            }
        }
        CongestionControl.Ack ack = delivery.onAck(agenda.now(), latest.sent(), packets, bytes, inFlight.size());
        smoothedRoundTrip += (ack.roundTrip() - smoothedRoundTrip) / 8;
        probes = 0;
        control.onAck(ack);
        setProbeTimer();
        sendPackets();
        onAcknowledged.run();
    }

    /** With one packet in flight, the receiver may be delaying its acknowledgement, so the timeout is longer. */
    private void setProbeTimer() {
        if (inFlight.isEmpty()) {
            agenda.cancel(probeTimer);
            return;
        }
        long timeout = probes == 0 && inFlight.size() > 1
                ? 2 * smoothedRoundTrip + 2 * Agenda.MICROS_PER_MILLI
                : (smoothedRoundTrip + MIN_TIMEOUT) << Math.min(Math.max(0, probes - 1), MAX_BACKOFF_DOUBLINGS);
        agenda.set(probeTimer, agenda.now() + timeout);
    }

    private void probe() {
        probes++;
        transmit(inFlight.getLast().segment());
    }
}
