package dev.headwater.server;

import dev.headwater.server.api.AdminToken;
import dev.headwater.server.store.BucketSettings;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.AllowedOrigins;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.scheduler.OriginScheduler;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the server is told at start.
 *
 * @param publicUrl where viewers reach it; without one, each request's Host header is taken
 * @param trackerUrl the announce URL of a tracker that runs apart; without one, the tracker shares this process
 * @param egressLimit the most media bytes a second, or {@link OriginScheduler#UNLIMITED}
 * @param watchSharing what the watch page does until a viewer has chosen
 * @param allowedOrigins the sites whose pages may load titles with credentials
 */
public record ServerSettings(
        Path mediaFolder,
        AdminToken adminToken,
        @Nullable URI publicUrl,
        @Nullable URI trackerUrl,
        Policy policy,
        Tuning tuning,
        long egressLimit,
        Sharing watchSharing,
        Qos qos,
        Surroundings surroundings,
        AllowedOrigins allowedOrigins) {
    public ServerSettings(
            Path mediaFolder,
            AdminToken adminToken,
            @Nullable URI publicUrl,
            @Nullable URI trackerUrl,
            Policy policy,
            Tuning tuning,
            long egressLimit,
            Sharing watchSharing,
            Qos qos,
            Surroundings surroundings) {
        this(
                mediaFolder,
                adminToken,
                publicUrl,
                trackerUrl,
                policy,
                tuning,
                egressLimit,
                watchSharing,
                qos,
                surroundings,
                AllowedOrigins.NONE);
    }

    /**
     * What the server has around it, past one machine.
     *
     * @param bucket where the media is, in place of the folder
     * @param cdnUrl where peers fetch the pieces of public titles that they are granted
     * @param publicTrackerUrl the announce URL for viewers, if it is not the server's own; a path alone is on the host
     *     that they asked
     * @param udpTrackerUrl for .torrent files, where the UDP tracker has an address of its own
     */
    public record Surroundings(
            @Nullable BucketSettings bucket,
            @Nullable URI cdnUrl,
            @Nullable URI publicTrackerUrl,
            @Nullable URI udpTrackerUrl) {
        public static final Surroundings NONE = new Surroundings(null, null, null, null);
    }

    public ServerSettings(
            Path mediaFolder,
            AdminToken adminToken,
            @Nullable URI publicUrl,
            @Nullable URI trackerUrl,
            Policy policy,
            Tuning tuning,
            long egressLimit,
            Sharing watchSharing,
            Qos qos) {
        this(
                mediaFolder,
                adminToken,
                publicUrl,
                trackerUrl,
                policy,
                tuning,
                egressLimit,
                watchSharing,
                qos,
                Surroundings.NONE);
    }

    /** As viewers are told it. One that starts with '/' is on the host that they asked. */
    public String announceUrl() {
        return Objects.toString(surroundings.publicTrackerUrl(), Objects.toString(trackerUrl, "/announce"));
    }

    /**
     * What is asked of viewers, and kept of them.
     *
     * @param retention how long a viewing stays in the database after its last report; with zero, none is written
     */
    public record Qos(Duration reportInterval, Duration retention) {

        public static final Qos DEFAULTS =
                new Qos(Duration.ofMillis(Report.DEFAULT_INTERVAL_MILLIS), Duration.ofDays(30));

        public Qos {
            if (reportInterval.toMillis() < Report.LEAST_INTERVAL_MILLIS
                    || reportInterval.toMillis() > Report.GREATEST_INTERVAL_MILLIS) {
                throw new FormatException("the report interval must be from 1s to 5m");
            }
            if (retention.isNegative() || retention.toDays() > 36_500) {
                throw new FormatException("the retention must be from 0 to 36500d");
            }
        }
    }

    public ServerSettings(
            Path mediaFolder,
            AdminToken adminToken,
            @Nullable URI publicUrl,
            @Nullable URI trackerUrl,
            Policy policy,
            Tuning tuning,
            long egressLimit,
            Sharing watchSharing) {
        this(mediaFolder, adminToken, publicUrl, trackerUrl, policy, tuning, egressLimit, watchSharing, Qos.DEFAULTS);
    }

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
