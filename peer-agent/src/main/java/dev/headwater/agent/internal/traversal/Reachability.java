package dev.headwater.agent.internal.traversal;

import dev.headwater.agent.internal.Addresses;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.traversal.internal.Candidates;
import dev.headwater.swarm.traversal.internal.Candidates.Candidate;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that an agent knows of how it can be reached, at one moment.
 *
 * @param source the address that the tracker sees the agent's connection come from
 * @param local the address on this machine by which it reaches the tracker
 * @param reflexive the public UDP addresses that STUN has seen, IPv4 first
 * @param forwarded the public ports that lead to the agent, by a mapping or by hand
 */
record Reachability(
        InetAddress source,
        InetAddress local,
        Ports own,
        List<PeerAddress> reflexive,
        @Nullable Ports forwarded) {
    /** A TCP port and a UDP port. The UDP port is 0 if the agent has no QUIC. */
    record Ports(int tcp, int udp) {}

    /** A public IPv6 address does not count, since home routers let no connection in to it either. */
    boolean isOpen() {
        InetAddress seen =
                reflexive.isEmpty() ? source : Addresses.toInet(reflexive.get(0).ip());
        return forwarded != null
                || source.isLoopbackAddress()
                || (seen instanceof Inet4Address && Addresses.isOwn(seen));
    }

    int publicTcpPort() {
        return forwarded == null ? own.tcp() : forwarded.tcp();
    }

    /** {@code mayAcceptTcp} is false if a router is known to let no connection in. */
    Candidates candidates(boolean mayAcceptTcp) {
        Set<Candidate> all = new LinkedHashSet<>();
        Bytes localIp = Bytes.adopt(local.getAddress());
        Bytes sourceIp = Bytes.adopt(source.getAddress());
        if (Candidates.isPrivate(localIp) && !local.equals(source)) {
            add(all, localIp, own, true);
        }
        if (forwarded != null) {
            add(all, reflexive.isEmpty() ? sourceIp : reflexive.get(0).ip(), forwarded, false);
        }
        reflexive.forEach(address -> all.add(new Candidate(address, true, false)));
        // Even where it cannot be dialled, the public address shows other agents whether they are on this one's LAN.
        boolean isListed = reflexive.stream().anyMatch(address -> address.ip().equals(sourceIp));
        add(
                all,
                sourceIp,
                new Ports(mayAcceptTcp || !isListed ? publicTcpPort() : 0, Addresses.isOwn(source) ? own.udp() : 0),
                false);
        return new Candidates(all.stream().limit(Candidates.MAX_COUNT).toList());
    }

    private static void add(Set<Candidate> all, Bytes ip, Ports ports, boolean isLocal) {
        if (ports.udp() != 0) {
            all.add(new Candidate(PeerAddress.ofSocket(ip, ports.udp()), true, isLocal));
        }
        if (ports.tcp() != 0) {
            all.add(new Candidate(PeerAddress.ofSocket(ip, ports.tcp()), false, isLocal));
        }
    }
}
