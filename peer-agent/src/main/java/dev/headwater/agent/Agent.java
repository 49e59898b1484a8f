package dev.headwater.agent;

import dev.headwater.agent.cache.DiskCache;
import dev.headwater.agent.cache.PieceCache;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Transport;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.session.Briefings;
import dev.headwater.netty.internal.CriticalTasks;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running agent. Its methods may be called from any thread. */
public final class Agent implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Agent.class);

    private final EventLoopGroup group;
    private final EventLoop loop;
    private final DiskCache cache;
    private final Node node;

    private Agent(AgentSettings settings, EventLoopGroup group, DiskCache cache) throws IOException {
        this.group = group;
        this.loop = group.next();
        CriticalTasks.watch("the agent's event loop", loop.terminationFuture());
        this.cache = cache;
        this.node = new Node(settings, new Node.Home(loop, new PieceCache(cache), new Briefings(), AccessLink.real()));
        node.metrics().watchCache(cache::bytes);
        checkOrigin();
    }

    /** Returns once players can connect. A taken port, a cache in use or an absent origin is an {@link IOException}. */
    public static Agent start(AgentSettings settings) throws IOException {
        EventLoopGroup group = Transport.loops("agent", 1);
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
     * An origin that is down is fatal only if the cache is empty. Otherwise the agent can play and share what it has.
     */
    private void checkOrigin() throws IOException {
        try {
            node.greet().join();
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
        return node.gatewayUrl();
    }

    public int peerPort() {
        return node.peerPort();
    }

    public AgentStatus status() {
        return CompletableFuture.supplyAsync(node::status, loop).join();
    }

    /** Tells the tracker that this peer is leaving, if it answers in time, and stops. */
    @Override
    public void close() throws IOException {
        if (!group.isShuttingDown()) {
            CompletableFuture.supplyAsync(node::leave, loop)
                    .thenCompose(left -> left)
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
