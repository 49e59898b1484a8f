package dev.headwater.agent.internal.ports;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.peers.Connection;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.agent.peers.Swarm;
import dev.headwater.agent.peers.Tickets;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Connects one title's session to the agent's {@link PeerNetwork}: dials go out through it, and link events come back.
 */
public final class TcpTransport implements PeerTransport, Swarm {
    private final PeerNetwork network;
    private final Handshake handshake;
    private final PieceLayout layout;
    private final @Nullable Tickets tickets;
    private final Store.Shelf cache;
    private final Owner owner;

    /** The session that this transport serves, and the counters of its traffic. */
    public interface Owner {
        SwarmSession session();

        /** A piece has come, whose hash is not yet checked. */
        void onBytesFromPeer(int bytes);

        void onBytesUploaded(int bytes);
    }

    /** {@code tickets} is null for a public title. */
    public TcpTransport(
            PeerNetwork network,
            Manifest manifest,
            PeerId self,
            @Nullable Tickets tickets,
            Store.Shelf cache,
            Owner owner) {
        this.network = network;
        this.handshake = Handshake.ours(manifest.infoHash(), self);
        this.layout = manifest.layout();
        this.tickets = tickets;
        this.cache = cache;
        this.owner = owner;
    }

    @Override
    public void dial(PeerAddress address) {
        network.dial(this, address);
    }

    @Override
    public int listenPort() {
        return network.port();
    }

    @Override
    public long firstLinkMillis() {
        return EngineConfig.TCP_FIRST_LINK_MILLIS;
    }

    @Override
    public boolean mayUpload() {
        return network.mayUpload();
    }

    @Override
    public Handshake handshake() {
        return handshake;
    }

    @Override
    public PieceLayout layout() {
        return layout;
    }

    @Override
    public Optional<Tickets> tickets() {
        return Optional.ofNullable(tickets);
    }

    @Override
    public void onConnected(Connection connection, PeerId peer, PeerAddress remote, boolean dialled) {
        owner.session().onConnected(connection.number(), connection, peer, remote, dialled);
    }

    @Override
    public void onDialFailure(PeerAddress address) {
        owner.session().onDialFailure(address);
    }

    @Override
    public void onMessage(Connection connection, PeerMessage message) {
        owner.session().onMessage(connection.number(), message);
    }

    @Override
    public void onPiece(Connection connection, int piece, Bytes content) {
        owner.onBytesFromPeer(content.length());
        owner.session().onPieceFromPeer(connection.number(), piece, content);
    }

    @Override
    public void onUpload(Connection connection, boolean underWay) {
        owner.session().onUpload(connection.number(), underWay);
    }

    @Override
    public void onBytesUploaded(int bytes) {
        owner.onBytesUploaded(bytes);
    }

    @Override
    public void onClosed(Connection connection) {
        owner.session().onDisconnected(connection.number());
    }

    @Override
    public CompletableFuture<Optional<Bytes>> pieceToUpload(int piece) {
        return cache.get(piece);
    }
}
