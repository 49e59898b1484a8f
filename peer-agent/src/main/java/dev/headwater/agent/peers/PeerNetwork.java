package dev.headwater.agent.peers;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.internal.Addresses;
import dev.headwater.agent.internal.encryption.LinkKey;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.net.Transport;
import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.scheduler.Pacer;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Endpoint;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.ssl.OptionalSslHandler;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An agent's TCP listener and dialler, which also takes over the QUIC streams that hole punching opens. All titles
 * share one port, and the handshake says which one a connection is for.
 */
public final class PeerNetwork {
    private static final int DIAL_TIMEOUT_MILLIS = 5_000;
    /** Clients send a keep-alive at least every two minutes. */
    private static final int SILENT_SECONDS = 150;

    private static final int KEEP_ALIVE_SECONDS = 60;
    /** Some routers forget a UDP flow after 30 s of silence. */
    private static final int QUIC_KEEP_ALIVE_SECONDS = 8;

    private static final int MAX_CONNECTIONS = 1_000;
    private static final int MAX_FROM_ONE_ADDRESS = 100;

    private final EventLoop loop;
    private final Pacer uploadLimiter;
    private final AgentMetrics metrics;
    private final Map<InfoHash, Swarm> swarms = new HashMap<>();
    private final AccessLink link;
    /** Only a tracker on this machine can have seen a peer on this machine's loopback. */
    private final boolean dialsLoopback;

    private final Set<Channel> open = new HashSet<>();
    private final Sockets.Listener listener;
    private final @Nullable Encryption encryption;
    private int links;

    /** What an agent needs for encrypted links, which are also the only ones that can measure the uplink's queue. */
    public record Encryption(LinkKey key, UplinkShaper shaper, boolean allowsPlain) {}

    public PeerNetwork(EventLoop loop, InetSocketAddress address, long uploadBytesPerSecond, AgentMetrics metrics)
            throws IOException {
        this(loop, address, uploadBytesPerSecond, metrics, AccessLink.real(), true);
    }

    public PeerNetwork(
            EventLoop loop,
            InetSocketAddress address,
            long uploadBytesPerSecond,
            AgentMetrics metrics,
            AccessLink link,
            boolean dialsLoopback)
            throws IOException {
        this(loop, address, uploadBytesPerSecond, metrics, link, dialsLoopback, null);
    }

    /** With no {@code encryption}, all links are plain. */
    public PeerNetwork(
            EventLoop loop,
            InetSocketAddress address,
            long uploadBytesPerSecond,
            AgentMetrics metrics,
            AccessLink link,
            boolean dialsLoopback,
            @Nullable Encryption encryption)
            throws IOException {
        this.encryption = encryption;
        this.dialsLoopback = dialsLoopback;
        this.link = link;
        this.loop = loop;
        this.uploadLimiter = new Pacer(uploadBytesPerSecond);
        this.metrics = metrics;
        this.listener = Sockets.open(loop, address, this::accept);
    }

    public int port() {
        return listener.address().getPort();
    }

    public void close() {
        listener.close();
        closeLinks();
    }

    public void closeLinks() {
        List.copyOf(open).forEach(Channel::close);
    }

    /** The key that tickets are to name: that of the encrypted links, if there are any. */
    public Signatures.Pair ticketKey() {
        return encryption == null
                ? Signatures.Pair.generate()
                : encryption.key().pair();
    }

    /** The id for a new session. */
    public PeerId peerIdIn(InfoHash swarm) {
        return encryption == null
                ? PeerId.generate(new SeededRandom(new SecureRandom().nextLong()))
                : LinkKey.peerIdOf(encryption.key().pair().publicKey(), swarm);
    }

    public boolean mayUpload() {
        return uploadLimiter.allowsAny();
    }

    public void join(Swarm swarm) {
        swarms.put(swarm.handshake().infoHash(), swarm);
    }

    public void leave(Swarm swarm) {
        swarms.remove(swarm.handshake().infoHash(), swarm);
    }

    /** Dials a peer that is listed by its socket, and may be a stock client. */
    public void dial(Swarm swarm, PeerAddress address) {
        boolean mustEncrypt = !allowsPlain() || !swarm.allowsPlainLinks();
        if (!mayDial(address) || (mustEncrypt && encryption == null)) {
            loop.execute(() -> swarm.onDialFailure(address));
        } else {
            dial(swarm, address, mustEncrypt, () -> swarm.onDialFailure(address));
        }
    }

    /**
     * Dials another agent's candidate with TLS. Returns an action that gives up, unless the link has opened by then.
     */
    public Runnable dialAgent(Swarm swarm, PeerAddress candidate) {
        return dial(swarm, candidate, true, () -> {});
    }

    public boolean mayDial(PeerAddress address) {
        return address.endpoint() instanceof Endpoint.Socket socket
                && mayDial(Addresses.toInet(socket.ip()), dialsLoopback);
    }

    /**
     * Takes over a new QUIC stream: one that was opened for a swarm, or if that is null, one that a peer has opened.
     */
    public void adopt(Channel stream, @Nullable Swarm swarm) {
        if (open.size() < MAX_CONNECTIONS) {
            setUp(stream, handshakeFor(swarm));
        } else {
            stream.close();
        }
    }

    private Runnable dial(Swarm swarm, PeerAddress address, boolean withTls, Runnable onFailure) {
        HandshakeHandler handshake = handshakeFor(swarm);
        ChannelFuture dialled = Transport.dialler(loop)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, DIAL_TIMEOUT_MILLIS)
                .handler(Sockets.initializer(channel -> {
                    if (withTls) {
                        channel.pipeline()
                                .addLast(requireNonNull(encryption)
                                        .key()
                                        .tls(true)
                                        .newHandler(channel.alloc()));
                    }
                    setUp(channel, handshake);
                }))
                .connect(Addresses.toSocket(address));
        dialled.addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        dialled.channel().closeFuture().addListener(closed -> {
            if (handshake.needsTls()) {
                dial(swarm, address, true, onFailure);
            } else if (!handshake.hasSucceeded()) {
                onFailure.run();
            }
        });
        return () -> {
            if (!handshake.hasSucceeded()) {
                dialled.channel().close();
            }
        };
    }

    private HandshakeHandler handshakeFor(@Nullable Swarm dialledFor) {
        return dialledFor == null
                ? new HandshakeHandler(null, this::find, allowsPlain(), this::connect)
                : new HandshakeHandler(
                        dialledFor.handshake(),
                        answered -> find(answered).filter(dialledFor::equals),
                        allowsPlain(),
                        this::connect);
    }

    private boolean allowsPlain() {
        return encryption == null || encryption.allowsPlain();
    }

    private void accept(SocketChannel channel) {
        if (!link.isReachable()) {
            channel.config().setAutoRead(false);
            loop.schedule(() -> channel.close(), DIAL_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
        } else if (hasRoomFor(channel.remoteAddress().getAddress())) {
            if (encryption != null) {
                channel.pipeline()
                        .addLast(new OptionalSslHandler(encryption.key().tls(false)));
            }
            setUp(channel, handshakeFor(null));
        } else {
            channel.close();
        }
    }

    /**
     * Loopback, link-local and wildcard addresses mean something different on each machine. If an agent dialled one
     * that a stranger had announced, the stranger could aim it at services on its own machine or link.
     */
    static boolean mayDial(InetAddress address, boolean dialsLoopback) {
        return address.isLoopbackAddress()
                ? dialsLoopback
                : !address.isAnyLocalAddress() && !address.isLinkLocalAddress() && !address.isMulticastAddress();
    }

    private boolean hasRoomFor(InetAddress source) {
        return open.size() < MAX_CONNECTIONS
                && (source.isLoopbackAddress()
                        || open.stream()
                                        .filter(other -> other.remoteAddress() instanceof InetSocketAddress remote
                                                && source.equals(remote.getAddress()))
                                        .count()
                                < MAX_FROM_ONE_ADDRESS);
    }

    private void setUp(Channel channel, HandshakeHandler handshake) {
        open.add(channel);
        channel.closeFuture().addListener(closed -> open.remove(channel));
        channel.pipeline().addLast(new WireDecoder(), handshake);
        link.carryPeer(channel);
    }

    private void connect(Channel channel, Swarm swarm, Handshake theirs, boolean dialled) {
        if (encryption != null && LinkKey.ofPeerOn(channel).isPresent()) {
            channel.pipeline().addLast(new ShapingHandler(encryption.shaper(), channel, swarm));
        }
        Connection connection = new Connection(++links, channel, swarm, theirs, uploadLimiter, metrics);
        boolean isQuic = connection.transport() == LinkCounts.Transport.QUIC;
        channel.pipeline()
                .addFirst(
                        new IdleStateHandler(SILENT_SECONDS, isQuic ? QUIC_KEEP_ALIVE_SECONDS : KEEP_ALIVE_SECONDS, 0))
                .addLast(connection);
        swarm.onConnected(connection, theirs.peerId(), Addresses.of(Addresses.remoteOf(channel)), dialled);
    }

    private Optional<Swarm> find(InfoHash infoHash) {
        return Optional.ofNullable(swarms.get(infoHash));
    }
}
