package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerId;

/**
 * The settings of one engine, which are fixed when it is made.
 *
 * @param times when each piece of the title plays
 * @param listenPort the port on which other peers can dial this one
 * @param maxPiecesAhead how many pieces the store has room for beyond the reader
 * @param originStreams how many viewers the origin could serve with no swarm
 * @param seed the seed of every random choice
 * @param firstLinkMillis how long it may take to reach the tracker and open the first connection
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
    /** The {@code firstLinkMillis} of a peer whose links are TCP connections. */
    public static final long TCP_FIRST_LINK_MILLIS = 2_000;

    /** The settings for a peer that connects over TCP. */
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
