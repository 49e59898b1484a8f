package dev.headwater.swarm.traversal.internal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.Endpoint;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The addresses at which an agent may be reachable.
 *
 * <p>An agent must not be able to aim its swarm at somebody else. So the tracker passes on a public address only if the
 * agent has shown that it receives there, and a peer tries a local address only if it is on the same LAN.
 */
public record Candidates(List<Candidate> all) {
    /** Enough for a local, a public IPv4 and a public IPv6 address, each for UDP and for TCP, and two mapped ports. */
    public static final int MAX_COUNT = 8;

    /**
     * One address.
     *
     * @param isLocal whether it is an address on the agent's LAN, which the tracker cannot check
     */
    public record Candidate(PeerAddress address, boolean isUdp, boolean isLocal) {
        public Candidate {
            if (!(address.endpoint() instanceof Endpoint.Socket) || address.port() == 0) {
                throw new FormatException("a candidate needs an IP address and a port");
            }
            if (isLocal && !isPrivate(address.ip())) {
                throw new FormatException("a local candidate must have a private address");
            }
        }
    }

    public Candidates {
        if (all.size() > MAX_COUNT) {
            throw new FormatException("an agent may have " + MAX_COUNT + " candidates at most");
        }
        all = List.copyOf(all);
    }

    /** Whether an address is in one of the ranges of RFC 1918, or is a unique local one of RFC 4193. */
    public static boolean isPrivate(Bytes ip) {
        return ip.length() == PeerAddress.IPV6_LENGTH
                ? (ip.at(0) & 0xfe) == 0xfc
                : ip.at(0) == 10
                        || (ip.at(0) == 172 && (ip.at(1) & 0xf0) == 16)
                        || (ip.at(0) == 192 && ip.at(1) == 168);
    }

    /** What the tracker passes on. */
    public Candidates provedBy(Predicate<Bytes> isOwnIp) {
        return new Candidates(all.stream()
                .filter(candidate ->
                        candidate.isLocal() || isOwnIp.test(candidate.address().ip()))
                .toList());
    }

    /** Whether two agents have a public address in common, and so are behind one router. */
    public boolean sharesLanWith(Candidates other) {
        return publicIps().anyMatch(ip -> other.publicIps().anyMatch(ip::equals));
    }

    /** Those of one protocol that a peer may try, with the local ones first. */
    public List<Candidate> toTryFrom(Candidates peer, boolean isUdp) {
        boolean sharesLan = sharesLanWith(peer);
        return all.stream()
                .filter(candidate -> candidate.isUdp() == isUdp && (sharesLan || !candidate.isLocal()))
                .sorted(Comparator.comparing(candidate -> !candidate.isLocal()))
                .toList();
    }

    private Stream<Bytes> publicIps() {
        return all.stream()
                .filter(candidate -> !candidate.isLocal())
                .map(candidate -> candidate.address().ip());
    }
}
