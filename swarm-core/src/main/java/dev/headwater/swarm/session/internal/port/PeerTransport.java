package dev.headwater.swarm.session.internal.port;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.Collection;
import java.util.List;

/**
 * A way to reach other peers: TCP in an agent, WebRTC in a tab. A transport opens connections and exchanges the
 * handshakes, then gives each connection to the session's {@code onConnected} as a {@link Link}.
 */
public interface PeerTransport {
    /** Ends in the session's {@code onConnected} or {@code onDialFailure}. */
    void dial(PeerAddress address);

    /** Sends a message on each of the links. The collection changes if one of them closes meanwhile. */
    default void sendToAll(Collection<Link> links, PeerMessage message) {
        List.copyOf(links).forEach(link -> link.send(message));
    }

    /** The port at which other peers can dial this one. */
    int listenPort();

    /** How long it may take to hear from the tracker and open a first link. After that the peer counts as alone. */
    long firstLinkMillis();

    /** False if this peer's upload limit is zero. */
    boolean mayUpload();

    /** An open connection to one neighbour. */
    interface Link {
        void send(PeerMessage message);

        /** The first bytes of a piece that the neighbour is in the middle of sending. Usually there are none. */
        Bytes receivedPartOf(int piece);

        void close();
    }
}
