package dev.headwater.agent.internal.ports;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.internal.traversal.HolePuncher;
import dev.headwater.agent.internal.traversal.Signalling;
import dev.headwater.agent.internal.traversal.Traversal;
import dev.headwater.agent.peers.Connection;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.agent.peers.Swarm;
import dev.headwater.agent.peers.Tickets;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.Endpoint;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Connects one title's session to the agent's {@link PeerNetwork}. A peer that is listed by its socket is dialled over
 * TCP, and one that is listed by its id through the {@link HolePuncher}. Links of either kind come back the same way.
 */
public final class AgentTransport implements PeerTransport, Swarm, HolePuncher.Owner {
    /** A punched link takes some ten round trips, counted from the end of the first segment. */
    private static final long PUNCHED_FIRST_LINK_MILLIS = 4_000;

    private final PeerNetwork network;
    private final Handshake handshake;
    private final PieceLayout layout;
    private final @Nullable Tickets tickets;
    private final Store.Shelf cache;
    private final Owner owner;
    private final boolean allowsPlainLinks;
    private final Map<Connection, PeerId> open = new HashMap<>();
    private @Nullable HolePuncher puncher;

    /** The session that this transport serves, and the counters of its traffic. */
    public interface Owner {
        SwarmSession session();

        /** A piece has come, whose hash is not yet checked. */
        void onBytesFromPeer(int bytes);

        void onBytesUploaded(int bytes);

        void onLinkTried(LinkCounts.Transport transport, boolean isMade);
    }

    /** {@code tickets} is null for a public title. */
    public AgentTransport(
            PeerNetwork network,
            Briefing briefing,
            PeerId self,
            @Nullable Tickets tickets,
            Store.Shelf cache,
            Owner owner) {
        this.network = network;
        this.handshake = Handshake.ours(briefing.manifest().infoHash(), self);
        this.layout = briefing.manifest().layout();
        this.allowsPlainLinks = briefing.tuning().isOn(Setting.PLAIN_LINKS);
        this.tickets = tickets;
        this.cache = cache;
        this.owner = owner;
    }

    /** Also reaches agents behind NAT, and lets them reach this one. */
    public void punchHolesWith(Traversal traversal, Signalling signalling) {
        puncher = new HolePuncher(traversal, this, signalling, this);
    }

    public void leave() {
        network.leave(this);
        Optional.ofNullable(puncher).ifPresent(HolePuncher::close);
    }

    /** The network fails the dial of any address that is no socket. */
    @Override
    public void dial(PeerAddress address) {
        if (!(address.endpoint() instanceof Endpoint.Agent agent && puncher != null && puncher.dial(agent.id()))) {
            network.dial(this, address);
        }
    }

    @Override
    public void closeLinkTo(PeerId peer) {
        open.keySet().stream()
                .filter(link -> peer.equals(open.get(link)))
                .toList()
                .forEach(Connection::close);
    }

    @Override
    public void onAttemptFailed(PeerId peer, LinkCounts.Transport transport) {
        owner.onLinkTried(transport, false);
        owner.session().onDialFailure(PeerAddress.ofAgent(peer));
    }

    @Override
    public boolean isDownlinkBusy() {
        return owner.session().isDownlinkBusy();
    }

    @Override
    public boolean allowsPlainLinks() {
        return allowsPlainLinks;
    }

    @Override
    public int listenPort() {
        return network.port();
    }

    @Override
    public long firstLinkMillis() {
        return puncher == null ? EngineConfig.TCP_FIRST_LINK_MILLIS : PUNCHED_FIRST_LINK_MILLIS;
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
        open.put(connection, peer);
        if (puncher != null) {
            puncher.onLinked(peer);
        }
        owner.onLinkTried(connection.transport(), true);
        owner.session().onConnected(connection.number(), connection, peer, remote, dialled);
    }

    @Override
    public void onDialFailure(PeerAddress address) {
        if (!address.isAgent()) {
            owner.onLinkTried(LinkCounts.Transport.TCP, false);
        }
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
        open.remove(connection);
        owner.session().onDisconnected(connection.number());
    }

    @Override
    public CompletableFuture<Optional<Bytes>> pieceToUpload(int piece) {
        return cache.get(piece);
    }
}
