package dev.headwater.agent.internal;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.Endpoint;
import dev.headwater.swarm.tracker.PeerAddress;
import io.netty.channel.Channel;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.stream.Stream;

/** Converts between the JDK's socket addresses and the swarm's, and says where an address is. */
public final class Addresses {
    private Addresses() {}

    public static PeerAddress of(InetSocketAddress address) {
        return PeerAddress.ofSocket(Bytes.adopt(address.getAddress().getAddress()), address.getPort());
    }

    public static InetSocketAddress toSocket(PeerAddress address) {
        if (!(address.endpoint() instanceof Endpoint.Socket socket)) {
            throw new IllegalStateException("a peer id is no socket");
        }
        return new InetSocketAddress(toInet(socket.ip()), socket.port());
    }

    public static InetAddress toInet(Bytes ip) {
        try {
            return InetAddress.getByAddress(ip.toArray());
        } catch (UnknownHostException e) {
            throw new IllegalStateException("an IP address always has 4 or 16 bytes", e);
        }
    }

    /** The far end of a TCP socket, or of a QUIC stream. */
    public static InetSocketAddress remoteOf(Channel link) {
        return (InetSocketAddress) requireNonNull(
                link.parent() instanceof QuicChannel quic ? quic.remoteSocketAddress() : link.remoteAddress());
    }

    /** Whether the address is one of this machine's. */
    public static boolean isOwn(InetAddress address) {
        return address.isLoopbackAddress()
                || own().anyMatch(own -> own.getAddress().equals(address));
    }

    /** Whether the address is on this machine or on one of its subnets, so that no router lies between. */
    public static boolean isOnLink(InetAddress address) {
        return address.isLoopbackAddress()
                || own().anyMatch(own -> new IpSubnetFilterRule(
                                own.getAddress(), own.getNetworkPrefixLength(), IpFilterRuleType.ACCEPT)
                        .matches(new InetSocketAddress(address, 0)));
    }

    private static Stream<InterfaceAddress> own() {
        try {
            return NetworkInterface.networkInterfaces().flatMap(each -> each.getInterfaceAddresses().stream());
        } catch (SocketException noInterfaces) {
            return Stream.empty();
        }
    }
}
