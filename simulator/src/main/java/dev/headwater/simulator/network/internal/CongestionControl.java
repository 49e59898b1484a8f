package dev.headwater.simulator.network.internal;

/** Decides how much a {@link TcpStream} may have in flight, and how fast it sends. Times are in microseconds. */
public interface CongestionControl {
    /** The initial window of RFC 6928. */
    int INITIAL_PACKETS = 10;

    /**
     * What an acknowledgement shows.
     *
     * @param packets how many packets it newly acknowledges
     * @param beginsRound whether a whole round trip has passed since the last acknowledgement that began one
     * @param bytesPerSecond the delivery rate while its last packet was in flight
     * @param isAppLimited whether the sender was short of data then, so that the path may be faster than that rate
     * @param inFlight how many packets are still unacknowledged
     */
    record Ack(
            long now,
            int packets,
            long roundTrip,
            boolean beginsRound,
            double bytesPerSecond,
            boolean isAppLimited,
            int inFlight) {}

    double windowPackets();

    /** The pacing rate, which is infinite if packets leave as soon as the window allows. */
    double bytesPerSecond();

    void onAck(Ack ack);

    /** A packet that was sent at {@code sentAt} has been found to be lost. */
    default void onLoss(long now, long sentAt) {}

    /** There is data to send again, after a pause of so many retransmission timeouts. */
    default void onRestart(long timeouts) {}
}
