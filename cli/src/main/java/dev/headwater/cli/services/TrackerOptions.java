package dev.headwater.cli.services;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.tracker.Site;
import dev.headwater.tracker.TrackerProperties;
import dev.headwater.tracker.TrackerSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The tracker's flags. {@link TrackerProperties} has their defaults, and checks their values. */
final class TrackerOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--announce-interval",
            paramLabel = "TIME",
            defaultValue = TrackerProperties.DEFAULT_ANNOUNCE_INTERVAL,
            description = "How often peers announce; a peer that misses three announces is dropped. Default: "
                    + TrackerProperties.DEFAULT_ANNOUNCE_INTERVAL)
    private Duration interval;

    @Option(
            names = "--site",
            paramLabel = "NAME=NETWORK",
            split = ",",
            description = "Offer the peers of a site to each other first, such as office=10.1.0.0/16; may be repeated."
                    + " Default: each /24, or /48 in IPv6, is a site")
    private List<Site> sites = new ArrayList<>();

    @Option(
            names = "--ice-server",
            paramLabel = "URL",
            split = ",",
            description = "A STUN or TURN server for peers behind NAT, such as stun:HOST:3478 or turn:HOST:3478; may be"
                    + " repeated. Default: the tracker's own STUN server")
    private List<String> iceServers = new ArrayList<>();

    @Option(
            names = "--stun-port",
            paramLabel = "N",
            description = "The UDP port at which viewers reach the tracker's STUN server; 0 tells them of none."
                    + " Default: the port in the announce URL, or else --port")
    private @Nullable Integer stunPort;

    @Option(
            names = "--turn-secret",
            paramLabel = "SECRET",
            description = "The static-auth-secret of the TURN servers, with which each tab is given credentials that"
                    + " expire. Default: none")
    private String turnSecret = "";

    @Option(
            names = "--foreign-swarms",
            paramLabel = "N",
            defaultValue = TrackerProperties.DEFAULT_FOREIGN_SWARMS,
            description = "Also serve up to N WebSocket swarms that are not titles, such as those of"
                    + " p2p-media-loader. Default: " + TrackerProperties.DEFAULT_FOREIGN_SWARMS)
    private int foreignSwarms;

    @Option(
            names = "--foreign-peers",
            paramLabel = "N",
            defaultValue = TrackerProperties.DEFAULT_FOREIGN_PEERS,
            description = "The maximum number of peers in all foreign swarms together. Default: "
                    + TrackerProperties.DEFAULT_FOREIGN_PEERS)
    private int foreignPeers;

    TrackerSettings settings(Endpoint endpoint) {
        try {
            return new TrackerProperties(interval, sites, iceServers, foreignSwarms, foreignPeers, stunPort, turnSecret)
                    .toSettings(endpoint.address());
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }
}
