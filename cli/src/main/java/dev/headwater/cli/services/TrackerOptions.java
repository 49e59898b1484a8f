package dev.headwater.cli.services;

import dev.headwater.tracker.Site;
import dev.headwater.tracker.TrackerSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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

    @Option(
            names = "--site",
            paramLabel = "NAME=NETWORK",
            split = ",",
            description = "Offer the peers of a place to each other first, such as office=10.1.0.0/16; may be repeated."
                    + " Default: each /24, or /48 in IPv6, is a place")
    private List<Site> sites = new ArrayList<>();

    TrackerSettings settings(Endpoint endpoint) {
        if (interval.toSeconds() < 1 || interval.compareTo(Duration.ofDays(1)) > 0) {
            throw new ParameterException(command.commandLine(), "--announce-interval must be from 1s to 24h");
        }
        return new TrackerSettings(endpoint.address(), interval, List.copyOf(sites));
    }
}
