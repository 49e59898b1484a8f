package dev.headwater.agent.internal.traversal;

import com.offbynull.portmapper.gateway.Bus;
import com.offbynull.portmapper.gateways.network.NetworkGateway;
import com.offbynull.portmapper.gateways.network.internalmessages.KillNetworkRequest;
import com.offbynull.portmapper.mapper.MappedPort;
import com.offbynull.portmapper.mapper.PortMapper;
import com.offbynull.portmapper.mapper.PortType;
import com.offbynull.portmapper.mappers.natpmp.NatPmpPortMapper;
import com.offbynull.portmapper.mappers.pcp.PcpPortMapper;
import com.offbynull.portmapper.mappers.upnpigd.UpnpIgdPortMapper;
import dev.headwater.agent.internal.Addresses;
import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the router to forward the agent's TCP and UDP ports, and renews that until the agent stops. The library blocks,
 * so all of it happens on a thread of its own.
 *
 * <p>PCP and NAT-PMP are sent to the default gateway, which is read from Linux's routing table. UPnP finds the router
 * by multicast on any system. The library's own discovery is not used, because it tries a list of guessed addresses.
 */
final class PortMapping {
    private static final Logger LOG = LoggerFactory.getLogger(PortMapping.class);
    private static final Path ROUTES = Path.of("/proc/net/route");
    private static final long LIFETIME_SECONDS = 1_200;
    private static final long MIN_RENEWAL_SECONDS = 30;
    private static final long RETRY_SECONDS = 300;

    private final Reachability.Ports own;
    private final Runnable onChange;
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();

    /** The TCP mapping, and the UDP one if the agent has QUIC; empty while there is none. */
    private volatile List<MappedPort> mapped = List.of();

    /** {@code onChange} runs on the mapping's thread. */
    PortMapping(Reachability.Ports own, Runnable onChange) {
        this.own = own;
        this.onChange = onChange;
        Thread thread = new Thread(this::run, "port-mapping");
        thread.setDaemon(true);
        thread.start();
    }

    /** Null unless ports are mapped at this address. A router that has another one is itself behind NAT. */
    Reachability.@Nullable Ports portsAt(Bytes publicIp) {
        List<MappedPort> ports = mapped;
        return ports.isEmpty()
                        || !Addresses.toInet(publicIp).equals(ports.get(0).getExternalAddress())
                ? null
                : new Reachability.Ports(
                        ports.get(0).getExternalPort(),
                        ports.size() > 1 ? ports.get(1).getExternalPort() : 0);
    }

    CompletableFuture<?> close() {
        stopping.countDown();
        return mapped.isEmpty() ? CompletableFuture.completedFuture(null) : stopped;
    }

    private void run() {
        Bus bus = NetworkGateway.create().getBus();
        try {
            boolean hasWarned = false;
            while (stopping.getCount() > 0) {
                if (!(anyHolds(gatewayMappers(bus)) || anyHolds(UpnpIgdPortMapper.identify(bus)))) {
                    if (!hasWarned) {
                        LOG.warn("No router has mapped a port by PCP, NAT-PMP or UPnP, so holes are punched instead");
                    }
                    hasWarned = true;
                    stopping.await(RETRY_SECONDS, TimeUnit.SECONDS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            bus.send(new KillNetworkRequest());
            stopped.complete(null);
        }
    }

    /**
     * Returns whether any of the mappers has held the ports, until the agent stopped or the router refused to renew
     * them.
     */
    private boolean anyHolds(List<? extends PortMapper> mappers) throws InterruptedException {
        for (PortMapper mapper : mappers) {
            try {
                hold(mapper);
            } catch (IllegalStateException | IllegalArgumentException refused) {
                LOG.debug("{} has not mapped the ports: {}", mapper, refused.toString());
            }
            if (!mapped.isEmpty()) {
                mapped = List.of();
                if (stopping.getCount() > 0) {
                    onChange.run();
                }
                return true;
            }
        }
        return false;
    }

    private void hold(PortMapper mapper) throws InterruptedException {
        List<MappedPort> ports = new ArrayList<>();
        ports.add(mapper.mapPort(PortType.TCP, own.tcp(), own.tcp(), LIFETIME_SECONDS));
        if (own.udp() != 0) {
            ports.add(mapper.mapPort(PortType.UDP, own.udp(), own.udp(), LIFETIME_SECONDS));
        }
        LOG.info("The router forwards port {} to this agent", ports.get(0).getExternalPort());
        while (true) {
            mapped = List.copyOf(ports);
            onChange.run();
            if (stopping.await(Math.max(MIN_RENEWAL_SECONDS, ports.get(0).getLifetime() / 2), TimeUnit.SECONDS)) {
                break;
            }
            for (int i = 0; i < ports.size(); i++) {
                ports.set(i, mapper.refreshPort(ports.get(i), LIFETIME_SECONDS));
            }
        }
        for (MappedPort port : ports) {
            mapper.unmapPort(port);
        }
    }

    /** Empty where there is no default route, or no table in Linux's format. */
    private static List<PortMapper> gatewayMappers(Bus bus) {
        try (DatagramSocket route = new DatagramSocket()) {
            for (String line : Files.readAllLines(ROUTES)) {
                // The columns begin with the interface, the destination and the gateway, each address in the host's
                // order.
                List<String> columns = List.of(line.split("\t"));
                if (columns.get(1).equals("00000000") && !columns.get(2).equals("00000000")) {
                    ByteBuffer ip = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.nativeOrder());
                    InetAddress gateway =
                            InetAddress.getByAddress(ip.putInt(Integer.parseUnsignedInt(columns.get(2), 16))
                                    .array());
                    // Connecting a UDP socket sends nothing, and shows which local address leads there.
                    route.connect(new InetSocketAddress(gateway, 1));
                    InetAddress local = route.getLocalAddress();
                    return List.of(new PcpPortMapper(bus, local, gateway), new NatPmpPortMapper(bus, local, gateway));
                }
            }
        } catch (IOException e) {
            LOG.debug("The default gateway is not known: {}", e.toString());
        }
        return List.of();
    }
}
