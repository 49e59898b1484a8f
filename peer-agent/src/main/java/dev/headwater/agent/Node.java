package dev.headwater.agent;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.gateway.Gateway;
import dev.headwater.agent.http.Connections;
import dev.headwater.agent.internal.encryption.LinkKey;
import dev.headwater.agent.internal.ports.ShaperHost;
import dev.headwater.agent.internal.traversal.Traversal;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Sockets;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.agent.session.Briefings;
import dev.headwater.agent.session.Surroundings;
import dev.headwater.agent.session.Titles;
import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An agent's parts, wired together on an event loop that it does not own. An {@link Agent} is a node with a loop and a
 * disk cache to itself, and a load test runs hundreds of nodes on a few loops.
 *
 * <p>All of a node's state is on its one loop, so nothing is locked. Only disk work, name lookups and the decoding of
 * briefings run on other threads.
 */
public final class Node {

    private static final long LEAVE_TIMEOUT_MILLIS = 1_500;

    private final AgentMetrics metrics = new AgentMetrics();
    private final Connections connections;
    private final OriginClient origin;
    private final PeerNetwork network;
    private final @Nullable Traversal traversal;
    private final Titles titles;
    private final Sockets.Listener gateway;
    private final EventLoop loop;

    /** The resources that a node uses but does not own. Several nodes may share the loop and the briefings. */
    public record Home(EventLoop loop, Store store, Briefings briefings, AccessLink link) {}

    /**
     * Opens its ports, and so must be called off the loop. It uses the home's store, and ignores the settings' cache.
     */
    public Node(AgentSettings settings, Home home) throws IOException {
        loop = home.loop();
        connections = new Connections(loop, home.link());
        origin = new OriginClient(settings.server(), new Fetcher(connections), metrics);
        // An emulated link delays TCP alone, and hundreds of agents in one process could not afford the handshakes.
        LinkKey key = home.link().isEmulated() ? null : new LinkKey();
        network = new PeerNetwork(
                loop,
                settings.peers(),
                settings.uploadBytesPerSecond(),
                metrics,
                home.link(),
                Sockets.isLoopback(settings.server()),
                key == null
                        ? null
                        : new PeerNetwork.Encryption(
                                key,
                                new UplinkShaper(new ShaperHost(loop)),
                                settings.links().allowsPlain()));
        LinkSettings.Forwarding forwarding = settings.links().forwarding();
        Traversal.Options options = new Traversal.Options(
                settings.peers(),
                forwarding == LinkSettings.Forwarding.MAPPED,
                forwarding == LinkSettings.Forwarding.BY_HAND);
        traversal = key == null ? null : new Traversal(loop, options, key, network, connections, metrics);
        titles = new Titles(
                new Surroundings(
                        loop, origin, network, home.store(), metrics, home.briefings(), settings.reports(), traversal),
                settings.linger());
        try {
            gateway = Gateway.open(
                    loop, settings.gateway(), settings.hostNames(), settings.allowedOrigins(), titles, metrics);
        } catch (IOException e) {
            loop.execute(() -> titles.closeAll().thenRun(this::closeLinks));
            throw e;
        }
    }

    /** Where a player finds {@code /titles/...}. */
    public URI gatewayUrl() {
        return Sockets.urlOf(gateway.address());
    }

    /** Call it on the loop. */
    public AgentStatus status() {
        return new AgentStatus(
                metrics.bytesFromOrigin(),
                metrics.bytesFromPeers(),
                metrics.bytesUploaded(),
                titles.statuses(),
                metrics.bytesFromOriginByReason());
    }

    /** Sends the last announces and reports, waits a moment for the answers, and closes. Call it on the loop. */
    public CompletableFuture<?> leave() {
        gateway.close();
        CompletableFuture<Void> left = CompletableFuture.allOf(titles.closeAll(), closeLinks());
        loop.schedule(() -> left.complete(null), LEAVE_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
        return left.thenRunAsync(connections::close, loop);
    }

    /** Completes if the server answers at all, and leaves a warm connection for the first viewer. */
    public CompletableFuture<?> greet() {
        return CompletableFuture.supplyAsync(origin::ping, loop).thenCompose(answer -> answer);
    }

    int peerPort() {
        return network.port();
    }

    AgentMetrics metrics() {
        return metrics;
    }

    private CompletableFuture<?> closeLinks() {
        network.close();
        return traversal == null ? CompletableFuture.completedFuture(null) : traversal.close();
    }
}
