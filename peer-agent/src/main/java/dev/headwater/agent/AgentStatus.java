package dev.headwater.agent;

import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.title.TitleId;
import java.util.Map;

/** An agent at a glance: its bytes since it started, and each title that it is sharing. */
public record AgentStatus(
        long bytesFromOrigin,
        long bytesFromPeers,
        long bytesUploaded,
        Map<TitleId, EngineStatus> titles,
        Map<String, Long> bytesFromOriginByReason) {

    public AgentStatus(
            long bytesFromOrigin, long bytesFromPeers, long bytesUploaded, Map<TitleId, EngineStatus> titles) {
        this(bytesFromOrigin, bytesFromPeers, bytesUploaded, titles, Map.of());
    }
}
