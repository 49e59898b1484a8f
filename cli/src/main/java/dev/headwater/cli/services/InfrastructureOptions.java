package dev.headwater.cli.services;

import dev.headwater.cli.common.Converters;
import dev.headwater.server.ServerProperties;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.store.BucketSettings;
import dev.headwater.swarm.format.FormatException;
import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags for the infrastructure around a server: an S3 bucket, a CDN, and the trackers' public URLs. */
final class InfrastructureOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--s3-bucket",
            paramLabel = "BUCKET[/FOLDER]",
            description = "Keep the media in this bucket. Credentials come from the standard chain, such as"
                    + " AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. Default: under --data")
    private @Nullable String bucket;

    @Option(
            names = "--s3-endpoint",
            paramLabel = "URL",
            description = "An S3-compatible store other than Amazon's; requests to it use path-style URLs")
    private @Nullable URI endpoint;

    @Option(
            names = "--s3-region",
            paramLabel = "NAME",
            description = "The bucket's region. Default: AWS_REGION, or us-east-1")
    private String region = Optional.ofNullable(System.getenv("AWS_REGION"))
            .filter(name -> !name.isEmpty())
            .orElse(ServerProperties.S3.DEFAULT_REGION);

    @Option(
            names = "--s3-cache-size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "How much of the bucket to cache under --data. Default: 10GB")
    private long cacheBytes = ServerProperties.S3.DEFAULT_CACHE_BYTES;

    @Option(
            names = "--cdn-url",
            paramLabel = "URL",
            description = "A CDN in front of this server, from which peers fetch the pieces that they are granted")
    private @Nullable URI cdnUrl;

    @Option(
            names = "--public-tracker-url",
            paramLabel = "URL",
            converter = Converters.UrlOrPath.class,
            description = "The announce URL that viewers are told; /announce alone means the host that they requested."
                    + " Default: where this server reaches the tracker")
    private @Nullable URI publicTrackerUrl;

    @Option(
            names = "--udp-tracker-url",
            paramLabel = "URL",
            converter = Converters.UdpUrl.class,
            description = "The UDP tracker in .torrent files, such as udp://tracker.example:6969."
                    + " Default: the announce URL's host and"
                    + " port, if it names a port")
    private @Nullable URI udpTrackerUrl;

    ServerSettings.Surroundings settings() {
        if (bucket == null && endpoint != null) {
            throw new ParameterException(command.commandLine(), "--s3-endpoint needs --s3-bucket");
        }
        try {
            return new ServerSettings.Surroundings(
                    bucket == null ? null : new BucketSettings(bucket, endpoint, region, cacheBytes),
                    cdnUrl,
                    publicTrackerUrl == null ? null : withDefaultPath(publicTrackerUrl),
                    udpTrackerUrl == null ? null : withDefaultPath(udpTrackerUrl));
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }

    static URI withDefaultPath(URI tracker) {
        return tracker.getPath().isEmpty() ? tracker.resolve("/announce") : tracker;
    }
}
