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
 * @param watchSharing what the watch page does until a viewer has chosen
 */
public record ServerSettings(
        Path mediaFolder,
        AdminToken adminToken,
        @Nullable URI publicUrl,
        @Nullable URI trackerUrl,
        Policy policy,
        Tuning tuning,
        long egressLimit,
        Sharing watchSharing) {
    /** Whether a tab joins its swarm: at once, once the viewer has agreed, or only if the viewer turns it on. */
    public enum Sharing {
        ON,
        ASK,
        OFF
    }

    public ServerSettings(
            Path mediaFolder,
            AdminToken adminToken,
            @Nullable URI publicUrl,
            @Nullable URI trackerUrl,
            Policy policy,
            Tuning tuning,
            long egressLimit) {
        this(mediaFolder, adminToken, publicUrl, trackerUrl, policy, tuning, egressLimit, Sharing.ON);
    }
}
