package dev.headwater.swarm.link.internal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.link.PeerLink;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireMessage;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One connection to a neighbour after the handshakes, whatever transport carries it. It passes messages through a
 * {@link PeerLink}, and serves the neighbour's requests with an {@link Uploader}.
 */
public final class WireConnection {
    /** Uploads wait for the transport, so only a neighbour that asks without ever reading can pile up this much. */
    public static final int MAX_UNSENT_BYTES = 2 << 20;

    private final PeerLink link;
    private final Uploader uploader;
    private final Host host;

    /** The transport's end of the connection: a socket or a data channel on one side, and the session on the other. */
    public interface Host extends PeerLink.Shell {
        /** Whether the transport has room for another block. When it has again, call {@link #resumeUploads()}. */
        boolean isWritable();

        /** Gives the piece's content, or nothing if it is not held. It may do so at once, or later. */
        void readPiece(int piece, Consumer<Optional<Bytes>> onRead);

        /** Runs {@code send} when the upload rate limiter allows so many bytes. Without a limit, that is at once. */
        default void whenAllowed(int bytes, Runnable send) {
            send.run();
        }

        /** The first block of a piece is about to be sent, or the piece has been finished or cancelled. */
        void onUpload(boolean underWay);

        /** For a transport that counts its uploads by blocks. */
        default void onBlockSent(int bytes) {}
    }

    public WireConnection(PieceLayout layout, Handshake theirs, Host host) {
        this.host = host;
        this.link = new PeerLink(layout, theirs, host);
        this.uploader = new Uploader(link.uploads(), host);
    }

    public void send(PeerMessage message) {
        link.send(message);
    }

    /**
     * Throws {@link FormatException} if the message breaks the protocol. Call {@link #resumeUploads()} after one
     * message or several.
     */
    public void receive(WireMessage message) {
        link.receive(message);
        if (message instanceof WireMessage.Cancel && link.uploads().next().isEmpty()) {
            host.onUpload(false);
        }
    }

    public Bytes receivedPartOf(int piece) {
        return link.receivedPartOf(piece);
    }

    /** Serves the neighbour's requests until there are no more, or one has to wait. */
    public void resumeUploads() {
        uploader.resume();
    }
}
