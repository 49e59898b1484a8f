package dev.headwater.swarm.engine.internal.peers;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.Endpoint;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The peers that have sent a corrupt piece. A peer can change its id at no cost, so a ban also covers the offender's IP
 * address. Honest peers behind the same router may share that address, so at first only incoming connections from it
 * are refused, and this peer still dials its other ports. After three offences it stops that too.
 */
final class BanList {
    private static final int MAX_OFFENCES_KEPT = 1024;
    private static final int OFFENCES_TO_BAN_A_HOST = 3;

    /** An IPv6 subscriber has a whole /64, so the first eight bytes identify the host. */
    private static final int IPV6_HOST_BYTES = 8;

    private final Deque<Offence> offences = new ArrayDeque<>();

    private record Offence(PeerId id, PeerAddress address, Bytes host) {}

    void add(PeerId id, PeerAddress address) {
        if (offences.size() == MAX_OFFENCES_KEPT) {
            offences.removeFirst();
        }
        offences.add(new Offence(id, address, hostOf(address)));
    }

    /** Whether a connection that has just opened must be closed. {@code dialled} is true for an outgoing one. */
    boolean refuses(PeerId id, PeerAddress address, boolean dialled) {
        return offences.stream().anyMatch(offence -> offence.id().equals(id))
                || (dialled ? forbidsDialling(address) : offencesFrom(address) > 0);
    }

    boolean forbidsDialling(PeerAddress address) {
        return offences.stream()
                        .anyMatch(offence -> offence.address().equals(address)
                                || offence.id().bytes().equals(address.ip()))
                || offencesFrom(address) >= OFFENCES_TO_BAN_A_HOST;
    }

    private long offencesFrom(PeerAddress address) {
        return offences.stream()
                .filter(offence -> offence.host().equals(hostOf(address)))
                .count();
    }

    private static Bytes hostOf(PeerAddress address) {
        if (address.endpoint() instanceof Endpoint.Socket socket) {
            return address.isIpv6() ? socket.ip().slice(0, IPV6_HOST_BYTES) : socket.ip();
        }
        return address.tabId().bytes();
    }
}
