package dev.headwater.agent.session;

import dev.headwater.agent.cache.PieceCache;
import dev.headwater.agent.cache.Store;
import dev.headwater.agent.internal.traversal.Traversal;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.swarm.http.ViewerToken;
import io.netty.channel.EventLoop;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts that all of an agent's titles share.
 *
 * @param reports whether the server is told how viewings go
 * @param traversal null for an agent that takes no part in signalling
 */
public record Surroundings(
        EventLoop loop,
        OriginClient origin,
        PeerNetwork network,
        Store cache,
        AgentMetrics metrics,
        Briefings briefings,
        boolean reports,
        @Nullable Traversal traversal) {
    public Surroundings(
            EventLoop loop,
            OriginClient origin,
            PeerNetwork network,
            Store cache,
            AgentMetrics metrics,
            Briefings briefings,
            boolean reports) {
        this(loop, origin, network, cache, metrics, briefings, reports, null);
    }

    public Surroundings(
            EventLoop loop, OriginClient origin, PeerNetwork network, PieceCache cache, AgentMetrics metrics) {
        this(loop, origin, network, cache, metrics, new Briefings(), true);
    }

    /** The same, except that requests to the origin carry the token that the supplier gives. */
    Surroundings withToken(Supplier<@Nullable ViewerToken> token) {
        return new Surroundings(loop, origin.showing(token), network, cache, metrics, briefings, reports, traversal);
    }
}
