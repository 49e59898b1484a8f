package dev.headwater.server;

import static java.util.Objects.requireNonNullElse;

import dev.headwater.server.api.AdminToken;
import dev.headwater.server.store.BucketSettings;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.AllowedOrigins;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The server's settings as Spring Boot properties, under {@code headwater.server}. Only the media folder and the admin
 * token are required. {@link #toSettings} gives every other one its default.
 *
 * @param mediaFolder where titles are stored, or cached if they are in a bucket
 * @param adminToken the bearer token that the API requires for writes and for viewers' statistics
 * @param publicUrl where viewers reach this server; by default, the host that each request names
 * @param trackerUrl the announce URL of a tracker in another process, as this server reaches it
 * @param publicTrackerUrl the announce URL that viewers are given, if it differs from {@code trackerUrl}
 * @param udpTrackerUrl the UDP tracker's URL for .torrent files, if it has an address of its own
 * @param cdnUrl a CDN in front of this server, to which peers are redirected for the pieces of public titles
 * @param tuning changes to the policy's settings, such as {@code tuning.cpa-ttl=2}
 * @param egressLimitBytesPerSecond the most media that all replicas together may send
 * @param watchSharing whether the watch page shares before the viewer has chosen
 * @param reportInterval how often each agent and tab reports its quality of experience
 * @param viewingRetention how long a viewing stays in the database; with zero, none is written
 * @param allowedOrigins the sites whose pages may load titles with credentials
 * @param s3 the bucket that holds the media, if it is not kept in the media folder
 */
@ConfigurationProperties("headwater.server")
public record ServerProperties(
        @Nullable Path mediaFolder,
        @Nullable AdminToken adminToken,
        @Nullable URI publicUrl,
        @Nullable URI trackerUrl,
        @Nullable URI publicTrackerUrl,
        @Nullable URI udpTrackerUrl,
        @Nullable URI cdnUrl,
        @Nullable Policy policy,
        @DefaultValue Map<String, String> tuning,
        @Nullable Long egressLimitBytesPerSecond,
        ServerSettings.@Nullable Sharing watchSharing,
        @Nullable Duration reportInterval,
        @Nullable Duration viewingRetention,
        @DefaultValue List<String> allowedOrigins,
        @Nullable S3 s3) {

    /**
     * An S3 bucket for the media. Credentials come from the AWS SDK's standard chain.
     *
     * @param bucket the bucket's name, optionally followed by '/' and a folder
     * @param endpoint the URL of a store other than Amazon's
     * @param cacheBytes how much of the bucket to keep on the local disk
     */
    public record S3(
            @Nullable String bucket,
            @Nullable URI endpoint,
            @Nullable String region,
            @Nullable Long cacheBytes) {
        public static final String DEFAULT_REGION = "us-east-1";
        public static final long DEFAULT_CACHE_BYTES = 10_000_000_000L;

        BucketSettings toSettings() {
            return new BucketSettings(
                    required(bucket, "s3.bucket"),
                    endpoint,
                    requireNonNullElse(region, DEFAULT_REGION),
                    requireNonNullElse(cacheBytes, DEFAULT_CACHE_BYTES));
        }
    }

    /** Fills in the defaults. Throws {@link FormatException} if a value is missing or out of range. */
    public ServerSettings toSettings() {

        return new ServerSettings(
                required(mediaFolder, "media-folder"),
                required(adminToken, "admin-token"),
                publicUrl,
                trackerUrl,
                requireNonNullElse(policy, Policy.DEFAULT),
                Tuning.DEFAULTS.with(tuning),
                requireNonNullElse(egressLimitBytesPerSecond, OriginScheduler.UNLIMITED),
                requireNonNullElse(watchSharing, ServerSettings.Sharing.ON),
                new ServerSettings.Qos(
                        requireNonNullElse(reportInterval, ServerSettings.Qos.DEFAULTS.reportInterval()),
                        requireNonNullElse(viewingRetention, ServerSettings.Qos.DEFAULTS.retention())),
                new ServerSettings.Surroundings(
                        s3 == null ? null : s3.toSettings(), cdnUrl, publicTrackerUrl, udpTrackerUrl),
                new AllowedOrigins(allowedOrigins));
    }

    private static <T> T required(@Nullable T value, String name) {
        if (value == null) {
            throw new FormatException("the property headwater.server." + name + " must be set");
        }
        return value;
    }
}
