package dev.headwater.cli.services;

import dev.headwater.agent.net.Sockets;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * Where a service listens.
 *
 * @param managementPort a port of their own for /metrics and /health, or null to keep them on the main one
 */
public record Endpoint(InetSocketAddress address, @Nullable Integer managementPort) {
    private static final int TRIES = 20;

    /**
     * Makes sure that the ports are free before anything slow starts, and picks one in place of port 0.
     *
     * @param withUdp whether the same number must also be free for UDP
     */
    public Endpoint claim(boolean withUdp) throws IOException {
        if (managementPort != null) {
            probe(new InetSocketAddress(address.getAddress(), managementPort), false);
        }
        for (int attempt = 1; ; attempt++) {
            try {
                return new Endpoint(
                        new InetSocketAddress(address.getAddress(), probe(address, withUdp)), managementPort);
            } catch (IOException taken) {
                if (address.getPort() != 0 || attempt == TRIES) {
                    throw taken;
                }
            }
        }
    }

    /** Binds without listening, so that nobody who is waiting for the port takes this for the service. */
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
        return Sockets.urlOf(address);
    }
}
