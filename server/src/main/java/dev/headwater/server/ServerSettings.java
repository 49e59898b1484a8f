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
 * The server's settings. {@link ServerProperties} builds them from Spring Boot properties, and has their defaults.
 *
 * @param publicUrl where viewers reach the server; if null, each request's Host header is used
 * @param trackerUrl the announce URL of a tracker in another process; if null, the tracker runs in this one
 * @param egressLimit the most bytes of media to send each second, or {@link OriginScheduler#UNLIMITED}
 * @param watchSharing whether the watch page shares before the viewer has chosen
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
     * The external services of a deployment: an S3 bucket, a CDN, and the trackers' public addresses.
     *
     * @param bucket where the media is stored, if not in the media folder
     * @param cdnUrl where peers are redirected to fetch the pieces of public titles
     * @param publicTrackerUrl the announce URL that viewers are given, if it differs from the one that the server uses;
     *     a bare path is relative to the host of the viewer's request
     * @param udpTrackerUrl the UDP tracker's URL for .torrent files, if it has an address of its own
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

    /** The announce URL that viewers are given. One that starts with '/' is relative to the host of their request. */
    public String announceUrl() {
        return Objects.toString(surroundings.publicTrackerUrl(), Objects.toString(trackerUrl, "/announce"));
    }

    /**
     * Quality-of-service settings: how often viewers report, and how long their viewings are stored.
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

    /** When a browser tab joins its swarm: at once, after the viewer has agreed, or only if the viewer turns it on. */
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
