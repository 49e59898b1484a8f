package dev.headwater.cli.services;

import dev.headwater.agent.net.Sockets;
import dev.headwater.backplane.edge.EdgeSettings;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The addresses that a service listens on, with its TLS files and its limits on clients.
 *
 * @param managementPort a separate port for /metrics and /health, or null to keep them on the main port
 * @param managementHost the address of that port, or null for the same address as the main port
 * @param tls the certificate and key of the main port, or null for plain HTTP; the management port never has TLS
 */
public record Endpoint(
        InetSocketAddress address,
        @Nullable Integer managementPort,
        @Nullable InetAddress managementHost,
        @Nullable Tls tls,
        EdgeSettings edge) {
    private static final int MAX_PORT_ATTEMPTS = 20;

    public Endpoint(InetSocketAddress address, @Nullable Integer managementPort) {
        this(address, managementPort, null, null, EdgeSettings.DEFAULTS);
    }

    /**
     * Makes sure that the ports are free before anything slow starts, and picks one in place of port 0.
     *
     * @param withUdp whether the same number must also be free for UDP
     */
    public Endpoint claim(boolean withUdp) throws IOException {
        if (managementPort != null) {
            probe(new InetSocketAddress(managementAddress(), managementPort), false);
        }
        for (int attempt = 1; ; attempt++) {
            try {
                return new Endpoint(
                        new InetSocketAddress(address.getAddress(), probe(address, withUdp)),
                        managementPort,
                        managementHost,
                        tls,
                        edge);
            } catch (IOException taken) {
                if (address.getPort() != 0 || attempt == MAX_PORT_ATTEMPTS) {
                    throw taken;
                }
            }
        }
    }

    /** Binds without listening, so that a client that is waiting for the service cannot connect to the probe. */
    private static int probe(InetSocketAddress address, boolean withUdp) throws IOException {
        try (Socket tcp = new Socket()) {
            tcp.setReuseAddress(true);
            tcp.bind(address);
            if (withUdp) {
                new DatagramSocket(tcp.getLocalPort(), address.getAddress()).close();
            }
            return tcp.getLocalPort();
        } catch (SocketException e) {
            throw new IOException("cannot listen on port " + address.getPort() + ": " + e.getMessage(), e);
        }
    }

    public URI localUrl() {
        return URI.create(
                (tls == null ? "http://" : "https://") + Sockets.urlOf(address).getRawAuthority());
    }

    InetAddress managementAddress() {
        return Objects.requireNonNullElse(managementHost, address.getAddress());
    }
}
