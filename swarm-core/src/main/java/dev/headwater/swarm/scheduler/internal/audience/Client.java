package dev.headwater.swarm.scheduler.internal.audience;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import org.jspecify.annotations.Nullable;

/**
 * A peer that has asked the origin for a piece lately. Clients are compared by identity, and a part of the scheduler
 * that needs more state for each keeps it in a map of its own.
 */
public final class Client {
    private final Audience audience;
    private final long arrivalOrder;
    private Request request;
    private long lastHeardMillis;
    private long bytesGranted;

    /**
     * A client's request for a piece.
     *
     * @param deadlineMillis when the piece is due to play, on the scheduler's clock
     * @param slotBytesPerSecond how much of the egress limit an upload slot for this piece takes
     */
    public record Request(
            int piece,
            Reason reason,
            long deadlineMillis,
            PeerState state,
            PeerAddress address,
            @Nullable Contact contact,
            double slotBytesPerSecond) {}

    public Client(Audience audience, long arrivalOrder, Request first) {
        this.audience = audience;
        this.arrivalOrder = arrivalOrder;
        this.request = first;
    }

    public void onRequest(Request latest) {
        request = latest;
    }

    public void onHeard(long now) {
        lastHeardMillis = now;
    }

    public void onGranted(int bytes) {
        bytesGranted += bytes;
    }

    public PeerId id() {
        return state().id();
    }

    public Audience audience() {
        return audience;
    }

    /** A number that is lower for clients that the scheduler has known for longer. */
    public long arrivalOrder() {
        return arrivalOrder;
    }

    /** The latest request, which replaces all earlier ones. */
    public Request request() {
        return request;
    }

    /** What the peer reported of itself in its latest request. */
    public PeerState state() {
        return request.state();
    }

    public long lastHeardMillis() {
        return lastHeardMillis;
    }

    /** The size of all the pieces that the origin has agreed to send to this client. */
    public long bytesGranted() {
        return bytesGranted;
    }
}
