package dev.headwater.cli.services;

import dev.headwater.cli.common.Converters;
import dev.headwater.cli.internal.AllowOriginOption;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.api.AdminToken;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The server's flags. */
final class ServerOptions {
    private static final Logger LOG = LoggerFactory.getLogger(ServerOptions.class);
    private static final long MIN_EGRESS_BYTES_PER_SECOND = 1_000;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            defaultValue = "headwater-data",
            description = "The folder for the server's data, such as the media and the embedded database."
                    + " Default: ./headwater-data")
    private Path data;

    @Option(
            names = "--public-url",
            paramLabel = "URL",
            description =
                    "Where viewers reach this server, for .torrent files. Default: the host that each request names")
    private @Nullable URI publicUrl;

    @Option(
            names = "--admin-token",
            paramLabel = "SECRET",
            description = "The bearer token for write requests and the console; safer as HEADWATER_ADMIN_TOKEN."
                    + " Default: generated and stored in DIR/admin-token")
    private @Nullable AdminToken adminToken;

    @Option(
            names = "--policy",
            paramLabel = "NAME",
            completionCandidates = Converters.PolicyNames.class,
            description = "The delivery policy: ${COMPLETION-CANDIDATES}. Default: adaptive")
    private Policy policy = Policy.DEFAULT;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            split = ",",
            description = "Tune the policy, such as cpa-ttl=2; may be repeated")
    private Map<String, String> settings = new LinkedHashMap<>();

    @Option(
            names = "--egress-limit",
            paramLabel = "RATE",
            converter = Converters.Rate.class,
            description = "The maximum rate at which to send media, such as 500mbit; the policy decides"
                    + " which peers get it. Default: no limit")
    private long egressLimit = OriginScheduler.UNLIMITED;

    @Option(
            names = "--watch-sharing",
            paramLabel = "on|ask|off",
            converter = Converters.WatchSharing.class,
            description = "Whether the watch page shares pieces before the viewer has chosen. Default: on")
    private ServerSettings.Sharing watchSharing = ServerSettings.Sharing.ON;

    @Option(
            names = "--report-interval",
            paramLabel = "TIME",
            description = "How often each agent and tab reports its playback quality, from 1s to 5m. Default: 10s")
    private Duration reportInterval = ServerSettings.Qos.DEFAULTS.reportInterval();

    @Option(
            names = "--viewing-retention",
            paramLabel = "TIME",
            description = "How long viewings stay in the database; 0 writes none. Default: 30d")
    private Duration retention = ServerSettings.Qos.DEFAULTS.retention();

    @Mixin
    private AllowOriginOption allowed;

    @Mixin
    private InfrastructureOptions infrastructure;

    private boolean isReplicaWithLocalMedia;

    Path data() {
        return data;
    }

    /**
     * Returns the policy's tuning. It also checks the server's other flags, so that a wrong command line fails before
     * anything starts.
     */
    Tuning tuning(ReplicationOptions replication) {
        replication.check();
        boolean hasBucket = infrastructure.settings().bucket() != null;
        isReplicaWithLocalMedia = replication.hasRedis() && !hasBucket;
        if (hasBucket && replication.hasRedis() && adminToken == null) {
            throw new ParameterException(
                    command.commandLine(), "replicas need one admin token between them; set HEADWATER_ADMIN_TOKEN");
        }
        if (egressLimit < MIN_EGRESS_BYTES_PER_SECOND) {
            throw new ParameterException(
                    command.commandLine(), "--egress-limit must be 8kbit or more; leave it out for no limit");
        }
        try {
            Tuning tuning = Tuning.DEFAULTS.with(settings);
            qos();
            return tuning;
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }

    ServerSettings settings(Origin origin, Tuning tuning, @Nullable URI trackerUrl) throws IOException {
        AdminToken token = adminToken != null ? adminToken : origin.storedToken();
        if (policy.originIsSeeder() && egressLimit == OriginScheduler.UNLIMITED) {
            LOG.warn(
                    "The policy {} spends all the egress that it is given, and no --egress-limit is set",
                    policy.label());
        }
        if (isReplicaWithLocalMedia) {
            LOG.warn("Without --s3-bucket the media is on this server's disk, and no other server can send it");
        }
        return new ServerSettings(
                origin.mediaFolder(),
                token,
                publicUrl,
                trackerUrl,
                policy,
                tuning,
                egressLimit,
                watchSharing,
                qos(),
                infrastructure.settings(),
                allowed.origins());
    }

    private ServerSettings.Qos qos() {
        return new ServerSettings.Qos(reportInterval, retention);
    }
}
