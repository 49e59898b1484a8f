package dev.headwater.cli.services;

import dev.headwater.cli.common.Converters;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a service listens. */
final class ListenOptions {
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
            description = "Move /metrics and /health to this port")
    private @Nullable Integer managementPort;

    Endpoint claim(boolean withUdp) throws IOException {
        return new Endpoint(new InetSocketAddress(host, port), managementPort).claim(withUdp);
    }
}
