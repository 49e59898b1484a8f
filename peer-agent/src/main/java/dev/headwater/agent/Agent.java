package dev.headwater.agent;

import dev.headwater.agent.cache.DiskCache;
import dev.headwater.agent.cache.PieceCache;
import dev.headwater.agent.gateway.Gateway;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.agent.session.Surroundings;
import dev.headwater.agent.session.Titles;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running agent. Its methods may be called from any thread. */
public final class Agent implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Agent.class);
    private static final long FAREWELL_MILLIS = 1_500;

    private final EventLoopGroup group;
    private final EventLoop loop;
    private final DiskCache cache;
    private final AgentMetrics metrics = new AgentMetrics();
    private final Titles titles;
    private final InetSocketAddress gatewayAddress;
    private final int peerPort;

    private Agent(AgentSettings settings, EventLoopGroup group, DiskCache cache) throws IOException {
        this.group = group;
        this.loop = group.next();
        this.cache = cache;
        metrics.watchCache(cache::bytes);
        OriginClient origin = new OriginClient(settings.server(), new Fetcher(loop), metrics);
        PeerNetwork network = new PeerNetwork(loop, settings.peers(), settings.uploadBytesPerSecond(), metrics);
        this.peerPort = network.port();
        this.titles =
                new Titles(new Surroundings(loop, origin, network, new PieceCache(cache), metrics), settings.linger());
        greet(origin);
        this.gatewayAddress = Gateway.listen(loop, settings.gateway(), titles, metrics);
    }

    /** Returns once players can connect. A taken port, a cache in use or an absent origin is an {@link IOException}. */
    public static Agent start(AgentSettings settings) throws IOException {
        EventLoopGroup group =
                new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("agent"), NioIoHandler.newFactory());
        DiskCache cache = null;
        try {
            cache = DiskCache.open(settings.cache(), settings.cacheBytes(), group.next());
            return new Agent(settings, group, cache);
        } catch (IOException | RuntimeException e) {
            stop(group, cache);
            throw e;
        }
    }

    /**
     * Also leaves a warm connection for the first viewer. With titles in the cache, there is work without an origin.
     */
    private void greet(OriginClient origin) throws IOException {
        try {
            origin.ping().join();
        } catch (CompletionException e) {
            String cause = Fetcher.describe(e);
            if (cache.bytes() == 0) {
                throw new IOException(cause, e);
            }
            LOG.warn("Playing from the cache and from peers for now: {}", cause);
        }
    }

    /** Where a player finds {@code /titles/...}. */
    public URI gatewayUrl() {
        return Sockets.urlOf(gatewayAddress);
    }

    public int peerPort() {
        return peerPort;
    }

    public AgentStatus status() {
        return CompletableFuture.supplyAsync(
                        () -> new AgentStatus(
                                metrics.bytesFromOrigin(),
                                metrics.bytesFromPeers(),
                                metrics.bytesUploaded(),
                                titles.statuses()),
                        loop)
                .join();
    }

    /** Tells the tracker that this peer is leaving, if it answers in time, and stops. */
    @Override
    public void close() throws IOException {
        if (!group.isShuttingDown()) {
            CompletableFuture.supplyAsync(titles::closeAll, loop)
                    .thenCompose(Function.identity())
                    .completeOnTimeout(null, FAREWELL_MILLIS, TimeUnit.MILLISECONDS)
                    .join();
            stop(group, cache);
        }
    }

    private static void stop(EventLoopGroup group, @Nullable DiskCache cache) throws IOException {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        if (cache != null) {
            cache.close();
        }
    }
}
