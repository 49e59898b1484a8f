package dev.headwater.cli.services;

import dev.headwater.tracker.TrackerSettings;
import java.time.Duration;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The tracker's own options. */
final class TrackerOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--announce-interval",
            paramLabel = "TIME",
            defaultValue = "30s",
            description = "How often peers report; one that misses three is dropped. Default: 30s")
    private Duration interval;

    TrackerSettings settings(Endpoint endpoint) {
        if (interval.toSeconds() < 1 || interval.compareTo(Duration.ofDays(1)) > 0) {
            throw new ParameterException(command.commandLine(), "--announce-interval must be from 1s to 24h");
        }
        return new TrackerSettings(endpoint.address(), interval);
    }
}
