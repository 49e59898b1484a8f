package dev.headwater.server;

import dev.headwater.server.api.AdminToken;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What the server is told at start.
 *
 * @param publicUrl where viewers reach it; without one, each request's Host header is taken
 * @param trackerUrl the announce URL of a tracker that runs apart; without one, the tracker shares this process
 * @param egressLimit the most media bytes a second, or {@link OriginScheduler#UNLIMITED}
 */
public record ServerSettings(
        Path mediaFolder,
        AdminToken adminToken,
        @Nullable URI publicUrl,
        @Nullable URI trackerUrl,
        Policy policy,
        Tuning tuning,
        long egressLimit) {}
