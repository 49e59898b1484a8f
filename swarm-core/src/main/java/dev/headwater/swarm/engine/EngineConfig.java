package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerId;

/**
 * What an engine is told once.
 *
 * @param listenPort where other peers can dial this one
 * @param maxPiecesAhead how many pieces the shell has room for beyond the reader
 * @param originStreams how many viewers the origin could carry with no swarm
 * @param seed decides every random choice
 * @param firstLinkMillis how long it may take to reach the tracker and open a link
 */
public record EngineConfig(
        PieceTimes times,
        Policy policy,
        Tuning tuning,
        PeerId self,
        int listenPort,
        int maxPiecesAhead,
        int originStreams,
        long seed,
        long firstLinkMillis) {
    private static final long TCP_FIRST_LINK_MILLIS = 2_000;

    /** For links over TCP. */
    public EngineConfig(
            PieceTimes times,
            Policy policy,
            Tuning tuning,
            PeerId self,
            int listenPort,
            int maxPiecesAhead,
            int originStreams,
            long seed) {
        this(times, policy, tuning, self, listenPort, maxPiecesAhead, originStreams, seed, TCP_FIRST_LINK_MILLIS);
    }
}
