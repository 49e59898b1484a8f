package dev.headwater.agent.peers;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.net.Transport;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.scheduler.Pacer;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Endpoint;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.wire.Handshake;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * An agent's TCP listener and dialler. All titles share one port, and the handshake says which one a connection is for.
 */
public final class PeerNetwork {
    private static final int DIAL_TIMEOUT_MILLIS = 5_000;
    /** Clients send a keep-alive at least every two minutes. */
    private static final int SILENT_SECONDS = 150;

    private static final int KEEP_ALIVE_SECONDS = 60;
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
    private int links;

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
        List.copyOf(open).forEach(Channel::close);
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

    public void dial(Swarm swarm, PeerAddress address) {
        if (!mayDial(socketAddressOf(address).getAddress(), dialsLoopback)) {
            loop.execute(() -> swarm.onDialFailure(address));
            return;
        }
        Function<InfoHash, Optional<Swarm>> onlyThisSwarm =
                answered -> find(answered).filter(swarm::equals);
        HandshakeHandler handshake = new HandshakeHandler(swarm.handshake(), onlyThisSwarm, this::connect);
        ChannelFuture dialled = Transport.dialler(loop)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, DIAL_TIMEOUT_MILLIS)
                .handler(Sockets.initializer(channel -> setUp(channel, handshake)))
                .connect(socketAddressOf(address));
        dialled.addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        dialled.channel().closeFuture().addListener(closed -> {
            if (!handshake.hasSucceeded()) {
                swarm.onDialFailure(address);
            }
        });
    }

    private void accept(SocketChannel channel) {
        if (!link.isReachable()) {
            channel.config().setAutoRead(false);
            loop.schedule(() -> channel.close(), DIAL_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
        } else if (hasRoomFor(channel.remoteAddress().getAddress())) {
            setUp(channel, new HandshakeHandler(null, this::find, this::connect));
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

    private void setUp(SocketChannel channel, HandshakeHandler handshake) {
        open.add(channel);
        channel.closeFuture().addListener(closed -> open.remove(channel));
        channel.pipeline().addLast(new WireDecoder(), handshake);
        link.carryPeer(channel);
    }

    private void connect(Channel channel, Swarm swarm, Handshake theirs, boolean dialled) {
        Connection connection = new Connection(++links, channel, swarm, theirs, uploadLimiter, metrics);
        channel.pipeline()
                .addFirst(new IdleStateHandler(SILENT_SECONDS, KEEP_ALIVE_SECONDS, 0))
                .addLast(connection);
        InetSocketAddress remote = (InetSocketAddress) channel.remoteAddress();
        swarm.onConnected(
                connection,
                theirs.peerId(),
                PeerAddress.ofSocket(Bytes.adopt(remote.getAddress().getAddress()), remote.getPort()),
                dialled);
    }

    private Optional<Swarm> find(InfoHash infoHash) {
        return Optional.ofNullable(swarms.get(infoHash));
    }

    private static InetSocketAddress socketAddressOf(PeerAddress address) {
        if (!(address.endpoint() instanceof Endpoint.Socket socket)) {
            throw new IllegalStateException("an agent cannot dial a browser tab");
        }
        try {
            return new InetSocketAddress(InetAddress.getByAddress(socket.ip().toArray()), socket.port());
        } catch (UnknownHostException e) {
            throw new IllegalStateException("an IP address always has 4 or 16 bytes", e);
        }
    }
}
