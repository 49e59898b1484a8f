package dev.headwater.agent.internal.traversal;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.http.Connections;
import dev.headwater.agent.internal.Addresses;
import dev.headwater.agent.internal.encryption.LinkKey;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import dev.headwater.swarm.traversal.internal.Candidates;
import dev.headwater.swarm.traversal.internal.Description;
import dev.headwater.swarm.traversal.internal.NatDetector;
import dev.headwater.swarm.traversal.internal.Stun;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.quic.Quic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An agent's way through its router, for all its titles: the UDP port, and what is known of the NAT in front of it.
 * Each open title has a {@link Signalling} with the tracker and a {@link HolePuncher}, which use this.
 *
 * <pre>
 * dial(peer id) -> offer -> tracker -> answer -> path checks from both sides -> QUIC, or else TLS over TCP
 * </pre>
 */
public final class Traversal implements UdpPort.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(Traversal.class);

    final EventLoop loop;
    final PeerNetwork network;
    final Connections connections;
    final AgentMetrics metrics;

    /** Null where QUIC's native library does not load. */
    final @Nullable UdpPort udp;

    /** The attempts of all titles that are under way, by their own nonces. */
    final Map<Bytes, LinkAttempt> attempts = new HashMap<>();

    private final Options options;
    private final @Nullable AddressDiscovery discovery;
    private final @Nullable PortMapping mapping;
    private final NatDetector detector = new NatDetector();
    private final Set<Runnable> natListeners = new LinkedHashSet<>();
    private AgentMessage.@Nullable Welcome welcome;
    private InetAddress local = InetAddress.getLoopbackAddress();
    private @Nullable Bytes publicIp;
    private Nat nat = Nat.UNKNOWN;

    /**
     * What the agent was told at start.
     *
     * @param peers the address to listen on. A port other than 0 was chosen by the user, who may have forwarded it
     */
    public record Options(InetSocketAddress peers, boolean mapsPort, boolean isForwarded) {}

    /** Opens the UDP port, and so must be called off the loop. */
    public Traversal(
            EventLoop loop,
            Options options,
            LinkKey key,
            PeerNetwork network,
            Connections connections,
            AgentMetrics metrics)
            throws IOException {
        this.loop = loop;
        this.options = options;
        this.network = network;
        this.connections = connections;
        this.metrics = metrics;
        if (Quic.isAvailable()) {
            udp = new UdpPort(
                    loop, new InetSocketAddress(options.peers().getAddress(), network.port()), key, metrics, this);
            discovery = new AddressDiscovery(loop, udp, this::onStunNews);
        } else {
            LOG.warn(
                    "Peers are linked by TCP alone, so none behind NAT can be reached,"
                            + " because QUIC's native library did not load: {}",
                    String.valueOf(Quic.unavailabilityCause()));
            udp = null;
            discovery = null;
        }
        mapping = options.mapsPort() ? new PortMapping(ownPorts(), () -> loop.execute(this::updateNat)) : null;
    }

    public Nat nat() {
        return nat;
    }

    /** Completes when the router has been asked to remove any mapping. */
    public CompletableFuture<?> close() {
        Optional.ofNullable(discovery).ifPresent(AddressDiscovery::stop);
        Optional.ofNullable(udp).ifPresent(UdpPort::close);
        return mapping == null ? CompletableFuture.completedFuture(null) : mapping.close();
    }

    @Override
    public boolean onStun(Stun.Binding binding, InetSocketAddress sender) {
        int ownNonceAt = binding.mapped() == null ? 0 : Description.NONCE_BYTES;
        LinkAttempt attempt = attempts.get(binding.transaction().slice(ownNonceAt, Description.NONCE_BYTES));
        return attempt != null
                ? attempt.onCheck(binding, sender)
                : requireNonNull(discovery).onStun(binding, sender);
    }

    @Override
    public boolean onOtherDatagram(ByteBuffer content, InetSocketAddress sender) {
        return requireNonNull(discovery).onOtherDatagram(content, sender);
    }

    @Override
    public void onStream(Channel stream) {
        network.adopt(stream, null);
    }

    /** Keeps the router's mapping alive until the returned action is run. */
    Runnable watch(Runnable onNatChanged) {
        natListeners.add(onNatChanged);
        return () -> {
            if (natListeners.remove(onNatChanged) && natListeners.isEmpty() && discovery != null) {
                discovery.stop();
            }
        };
    }

    /** Completes when the agent knows enough of its addresses to announce. */
    CompletableFuture<?> onWelcome(AgentMessage.Welcome latest, InetAddress routeToTracker) {
        InetAddress bound = options.peers().getAddress();
        welcome = latest;
        local = bound.isAnyLocalAddress() ? routeToTracker : bound;
        CompletableFuture<Void> known = CompletableFuture.completedFuture(null);
        if (discovery == null) {
            detector.onSilence(latest.isStunReached());
        } else if (!latest.stunServer().isEmpty()) {
            known = discovery.start(latest.stunServer());
        }
        updateNat();
        return nat == Nat.OPEN ? CompletableFuture.completedFuture(null) : known;
    }

    /** The TCP port for peers that know no signalling, or 0 if they could not connect to it. */
    int listedPort() {
        return mayAcceptTcp() ? reachability().publicTcpPort() : 0;
    }

    Candidates candidates() {
        return reachability().candidates(mayAcceptTcp());
    }

    List<Long> proofs() {
        return discovery == null ? List.of() : discovery.proofs();
    }

    /** Passes what an attempt has shown to the detector. */
    void observe(Consumer<NatDetector> observation) {
        observation.accept(detector);
        updateNat();
    }

    private boolean mayAcceptTcp() {
        return nat == Nat.OPEN || nat == Nat.UNKNOWN || options.peers().getPort() != 0;
    }

    private void onStunNews() {
        PeerAddress mapped = requireNonNull(discovery).mapped().orElse(null);
        if (mapped == null) {
            observe(unanswered -> unanswered.onSilence(requireNonNull(welcome).isStunReached()));
            return;
        }
        if (publicIp != null && !publicIp.equals(mapped.ip())) {
            LOG.info("The public address has changed, so all connections are opened again");
            network.closeLinks();
            connections.reset();
        }
        publicIp = mapped.ip();
        observe(answered -> answered.onMapped(mapped, ownPorts().udp()));
    }

    private void updateNat() {
        Nat before = nat;
        nat = welcome != null && reachability().isOpen() ? Nat.OPEN : detector.nat();
        if (nat != before) {
            List.copyOf(natListeners).forEach(Runnable::run);
        }
    }

    private Reachability reachability() {
        Bytes source = requireNonNull(welcome).source();
        Reachability.Ports forwarded = mapping == null ? null : mapping.portsAt(publicIp == null ? source : publicIp);
        return new Reachability(
                Addresses.toInet(source),
                local,
                ownPorts(),
                discovery == null ? List.of() : discovery.allMapped(),
                options.isForwarded() ? ownPorts() : forwarded);
    }

    private Reachability.Ports ownPorts() {
        return new Reachability.Ports(network.port(), udp == null ? 0 : udp.port());
    }
}
