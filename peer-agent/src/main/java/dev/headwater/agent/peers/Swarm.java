package dev.headwater.agent.peers;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One title as the {@link PeerNetwork} sees it: what its connections need, and where they report their events. */
public interface Swarm {
    Handshake handshake();

    PieceLayout layout();

    /** Empty for a public title. */
    default Optional<Tickets> tickets() {
        return Optional.empty();
    }

    /** False if the origin's operator has forbidden links without encryption. */
    default boolean allowsPlainLinks() {
        return true;
    }

    /** Whether the title's downloads may be building a queue on the downlink. */
    default boolean isDownlinkBusy() {
        return false;
    }

    void onConnected(Connection connection, PeerId peer, PeerAddress remote, boolean dialled);

    void onDialFailure(PeerAddress address);

    void onMessage(Connection connection, PeerMessage message);

    /** The piece's hash is not yet checked. */
    void onPiece(Connection connection, int piece, Bytes content);

    /** The first block of a piece is about to be sent, or the last has been. */
    void onUpload(Connection connection, boolean underWay);

    /** One block has been sent. A neighbour may cancel the rest of its piece. */
    default void onBytesUploaded(int bytes) {}

    void onClosed(Connection connection);

    /** Empty if the piece is not held. */
    CompletableFuture<Optional<Bytes>> pieceToUpload(int piece);
}
