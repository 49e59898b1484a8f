package dev.headwater.simulator.network.internal;

/** The way from one host to another: the sender's uplink, a fixed delay, and the receiver's downlink. */
public record Route(PacketQueue uplink, long delayMicros, PacketQueue downlink) {
    /** The IPv4 header, and the TCP header with timestamps. */
    static final int HEADER_BYTES = 52;

    /** Runs {@code onArrived} unless the packet is lost. Packets never overtake each other. */
    void send(int payloadBytes, Runnable onArrived) {
        int bytes = HEADER_BYTES + payloadBytes;
        uplink.send(bytes, delayMicros, () -> downlink.send(bytes, 0, onArrived));
    }
}
