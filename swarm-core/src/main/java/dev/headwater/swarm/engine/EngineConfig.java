package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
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
 */
public record EngineConfig(
        PieceTimes times,
        Policy policy,
        Tuning tuning,
        PeerId self,
        int listenPort,
        int maxPiecesAhead,
        int originStreams,
        long seed) {
    /** Whether one of the parts that only the adaptive policy has is at work. */
    boolean uses(Setting part) {
        return policy.uses(part, tuning);
    }

    boolean shares() {
        return tuning.count(Setting.UPLOAD_SLOTS) > 0;
    }
}
