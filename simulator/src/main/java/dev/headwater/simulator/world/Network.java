package dev.headwater.simulator.world;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import java.util.Collection;
import java.util.function.Consumer;

/** Carries the traffic of one run: {@link IdealNetwork} as the papers assume, or {@link PacketNetwork} as TCP does. */
interface Network {
    /** Opens a link, whose handshakes have reached the remote peer. The dialler hears of it one latency later. */
    void connect(Peer dialler, Peer remote);

    /** Sends a message on all of a peer's links. */
    void sendToAll(Peer sender, Collection<PeerTransport.Link> links, PeerMessage message);

    /**
     * Sends an HTTP request to the origin.
     *
     * @param reason what the response's bytes are counted under
     * @param onArrived is given the response to write, when the request has reached the origin
     */
    void request(Peer peer, String reason, Consumer<Response> onArrived);

    /** The bytes that the origin has sent and that are not yet in the {@link SwarmCounters}. */
    long uncountedOriginBytes();

    /** The origin's end of one HTTP exchange. Each {@code onArrived} runs at the peer. */
    interface Response {
        /** Sends the head of a response that has a body. */
        void sendHead(Runnable onArrived);

        /** Ends the response with a few bytes: all of a referral, or the end of a wait. */
        void end(Runnable onArrived);

        /** Ends the response with media. {@code onSent} runs when the origin is done with it. */
        void sendMedia(int bytes, Runnable onSent, Runnable onArrived);

        /** The peer has closed the connection while media was being sent. */
        void abort();
    }
}
