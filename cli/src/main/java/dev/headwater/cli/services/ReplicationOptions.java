package dev.headwater.cli.services;

import dev.headwater.backplane.cluster.Redis;
import dev.headwater.backplane.cluster.RedisAddress;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags for running as one of several replicas: Redis, and graceful shutdown. */
final class ReplicationOptions {
    private static final Duration MAX_SHUTDOWN_PHASE = Duration.ofHours(1);

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--redis-url",
            paramLabel = "URL",
            description = "The Redis or Valkey through which replicas share state, such as redis://redis.example:6379."
                    + " Default: none, for a service that runs by itself")
    private @Nullable String url;

    @Option(
            names = "--redis-password",
            paramLabel = "SECRET",
            description = "The Redis password, for the user in redis://USER@HOST or else the default user;"
                    + " safer as HEADWATER_REDIS_PASSWORD")
    private @Nullable String password;

    @Option(
            names = "--redis-sentinel-user",
            paramLabel = "NAME",
            description = "The user on the Sentinels of a redis-sentinel:// URL. Default: their default user")
    private @Nullable String sentinelUser;

    @Option(
            names = "--redis-sentinel-password",
            paramLabel = "SECRET",
            description = "The password on the Sentinels; safer as HEADWATER_REDIS_SENTINEL_PASSWORD."
                    + " Default: the same as Redis's")
    private @Nullable String sentinelPassword;

    @Option(
            names = "--drain-time",
            paramLabel = "TIME",
            description = "When told to stop, fail the readiness probe and keep serving for this long. Default: 0s")
    private Duration drainTime = Replication.ALONE.drainTime();

    @Option(
            names = "--stop-timeout",
            paramLabel = "TIME",
            description = "After the drain time, how long to wait for requests in progress. Default: 3s")
    private Duration stopTimeout = Replication.ALONE.stopTimeout();

    boolean hasRedis() {
        return url != null;
    }

    /** Checks the flags without connecting, so that a wrong command line fails before anything starts. */
    void check() {
        if (drainTime.compareTo(MAX_SHUTDOWN_PHASE) > 0 || stopTimeout.compareTo(MAX_SHUTDOWN_PHASE) > 0) {
            throw new ParameterException(command.commandLine(), "--drain-time and --stop-timeout must be 1h at most");
        }
        address();
    }

    Replication connect(Lifetime lifetime) throws IOException {
        RedisAddress address = address();
        return new Replication(
                address == null ? null : lifetime.start(() -> new Redis(address)), drainTime, stopTimeout);
    }

    private @Nullable RedisAddress address() {
        try {
            return url == null ? null : RedisAddress.parse(url, password, sentinelUser, sentinelPassword);
        } catch (FormatException e) {
            // The URL is parsed here and not in a picocli converter, whose error message would repeat the password.
            throw new ParameterException(command.commandLine(), "--redis-url: " + e.getMessage(), e);
        }
    }
}
