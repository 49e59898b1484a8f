package dev.headwater.cli.services;

import dev.headwater.backplane.edge.EdgeSettings;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.edge.Network;
import dev.headwater.cli.common.Converters;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags for listening addresses, TLS, trusted proxies and rate limits. */
final class ListenOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--port",
            paramLabel = "N",
            defaultValue = "8080",
            converter = Converters.Port.class,
            description = "The port for HTTP and for a tracker's UDP; 0 takes a free one. Default: 8080")
    private int port;

    @Option(
            names = "--host",
            paramLabel = "HOST",
            description = "The address to listen on. Default: all, IPv4 and IPv6")
    private @Nullable InetAddress host;

    @Option(
            names = "--management-port",
            paramLabel = "N",
            converter = Converters.Port.class,
            description = "Move /metrics and /health to this port. Default: on the main port, for local clients only")
    private @Nullable Integer managementPort;

    @Option(
            names = "--management-host",
            paramLabel = "HOST",
            description = "The address of the management port. Default: as --host")
    private @Nullable InetAddress managementHost;

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "Serve HTTPS with this certificate chain (PEM)")
    private @Nullable Path certificates;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "The certificate's private key (PEM)")
    private @Nullable Path key;

    @Option(
            names = "--trusted-proxy",
            paramLabel = "NETWORK",
            split = ",",
            description =
                    "Trust X-Forwarded-For from this network, such as 10.0.0.0/24; may be repeated. Default: none")
    private List<Network> proxies = new ArrayList<>();

    @Option(
            names = "--limit",
            paramLabel = "KEY=N",
            split = ",",
            description = "Change a limit, such as announces=1000; may be repeated. docs/security.md lists the limits")
    private Map<Limit, Integer> limits = new LinkedHashMap<>();

    @Option(
            names = "--unlimited",
            paramLabel = "NETWORK",
            split = ",",
            description = "Exempt this network from the per-address limits, such as a CDN's; may be"
                    + " repeated. Default: loopback")
    private List<Network> unlimited = new ArrayList<>();

    Endpoint claim(boolean withUdp) throws IOException {
        if ((certificates == null) != (key == null)) {
            throw new ParameterException(command.commandLine(), "--tls-cert and --tls-key go together");
        }
        if (managementHost != null && managementPort == null) {
            throw new ParameterException(command.commandLine(), "--management-host needs --management-port");
        }
        EdgeSettings edge;
        try {
            edge = new EdgeSettings(proxies, unlimited.isEmpty() ? Network.LOOPBACK : unlimited, limits);
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
        Tls tls = certificates == null || key == null ? null : new Tls(certificates, key).checked();
        return new Endpoint(new InetSocketAddress(host, port), managementPort, managementHost, tls, edge)
                .claim(withUdp);
    }
}
