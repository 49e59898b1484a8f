package dev.headwater.cli.services;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.tracker.IceServer;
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

    @Option(
            names = "--ice-server",
            paramLabel = "URL",
            split = ",",
            description = "A server that helps browsers through NAT, such as stun:HOST:3478 or"
                    + " turn:USER:SECRET@HOST:3478; may be repeated. Default: none")
    private List<String> iceServers = new ArrayList<>();

    @Option(
            names = "--foreign-swarms",
            paramLabel = "N",
            description = "Also serve up to N WebSocket swarms that are not titles, such as those of"
                    + " p2p-media-loader. Default: 0")
    private int foreignSwarms;

    @Option(
            names = "--foreign-peers",
            paramLabel = "N",
            description = "The most peers in all of those swarms together. Default: 10000")
    private int foreignPeers = 10_000;

    TrackerSettings settings(Endpoint endpoint) {
        if (interval.toSeconds() < 1 || interval.compareTo(Duration.ofDays(1)) > 0) {
            throw new ParameterException(command.commandLine(), "--announce-interval must be from 1s to 24h");
        }
        if (foreignSwarms < 0 || foreignPeers < 1) {
            throw new ParameterException(
                    command.commandLine(), "--foreign-swarms must be 0 or more, and --foreign-peers 1 or more");
        }
        try {
            List<IceServer> ice = iceServers.stream().map(IceServer::parse).toList();
            return new TrackerSettings(
                    endpoint.address(), interval, List.copyOf(sites), ice, foreignSwarms, foreignPeers);
        } catch (FormatException e) {
            // Not in a converter, whose error would repeat a TURN server's secret.
            throw new ParameterException(command.commandLine(), "--ice-server: " + e.getMessage(), e);
        }
    }
}
