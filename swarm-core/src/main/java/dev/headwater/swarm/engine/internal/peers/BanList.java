package dev.headwater.swarm.engine.internal.peers;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The peers that have sent a wrong piece. An id costs nothing to change, so a ban also covers the offender's host.
 * Honest peers may share that host's address, behind one router. So at first only links that are dialled from there are
 * refused, and this peer still dials the other ports there. After a few offences it stops that too.
 */
final class BanList {
    private static final int MOST_KEPT = 1024;
    private static final int OFFENCES_TO_SHUN_A_HOST = 3;

    /** One subscriber has a whole /64. */
    private static final int IPV6_HOST_BYTES = 8;

    private final Deque<Offence> offences = new ArrayDeque<>();

    private record Offence(PeerId id, PeerAddress address, Bytes host) {}

    void add(PeerId id, PeerAddress address) {
        if (offences.size() == MOST_KEPT) {
            offences.removeFirst();
        }
        offences.add(new Offence(id, address, hostOf(address)));
    }

    /** Whether a link that has just opened must close. {@code dialled} says that this peer dialled it. */
    boolean refuses(PeerId id, PeerAddress address, boolean dialled) {
        return offences.stream().anyMatch(offence -> offence.id().equals(id))
                || (dialled ? forbidsDialling(address) : offencesFrom(address) > 0);
    }

    boolean forbidsDialling(PeerAddress address) {
        return offences.stream().anyMatch(offence -> offence.address().equals(address))
                || offencesFrom(address) >= OFFENCES_TO_SHUN_A_HOST;
    }

    private long offencesFrom(PeerAddress address) {
        return offences.stream()
                .filter(offence -> offence.host().equals(hostOf(address)))
                .count();
    }

    private static Bytes hostOf(PeerAddress address) {
        return address.isIpv6() ? address.ip().slice(0, IPV6_HOST_BYTES) : address.ip();
    }
}
