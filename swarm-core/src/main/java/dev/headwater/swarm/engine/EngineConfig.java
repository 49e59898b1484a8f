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
 * @param seed decides every random choice
 */
public record EngineConfig(
        PieceTimes times, Policy policy, Tuning tuning, PeerId self, int listenPort, int maxPiecesAhead, long seed) {}
