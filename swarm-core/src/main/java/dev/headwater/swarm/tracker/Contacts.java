package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.MemberTable.Pool;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The endpoints and the kind of NAT of a {@link Roster}'s agents, by peer id, and which of them a peer is told of. */
final class Contacts {
    private static final Pool[] ALL = Pool.values();
    private static final Pool[] WITHOUT_IPV4 = without(Pool.IPV4, Pool.TAB);
    private static final Pool[] WITHOUT_IPV6 = without(Pool.IPV6);
    private static final Pool[] FOR_CONE = without(Pool.CLOSED_AGENT);
    private static final Pool[] FOR_CLOSED = without(Pool.CLOSED_AGENT, Pool.CONE_AGENT);

    private final Map<Bytes, Contact> byId = new HashMap<>();

    void put(Contact contact) {
        byId.put(contact.id().bytes(), contact);
    }

    void remove(PeerAddress member) {
        byId.remove(member.ip());
    }

    /** The pools that hold the peers which the asker may be able to reach. */
    Pool[] poolsFor(PeerAddress asker, Families families) {
        Contact contact = of(asker);
        if (contact != null && !contact.nat().reaches(Nat.SYMMETRIC)) {
            return contact.nat().needsOpenPeers() ? FOR_CLOSED : FOR_CONE;
        }
        return switch (families) {
            case IPV4 -> WITHOUT_IPV6;
            case IPV6 -> WITHOUT_IPV4;
            case BOTH -> ALL;
        };
    }

    /**
     * How the asker would dial a member, or empty if it could not. Any peer may try one that is listed by its socket.
     */
    Optional<PeerAddress> addressFor(PeerAddress asker, PeerAddress member) {
        return member.isAgent()
                ? Optional.ofNullable(of(member)).flatMap(contact -> contact.addressFor(of(asker)))
                : Optional.of(member);
    }

    /**
     * The members as the asker would dial them, in the order in which it should. Open agents have few connections to
     * give, so they dial first those that can reach nobody else, and agents that can punch holes dial them last.
     */
    List<PeerAddress> listFor(PeerAddress asker, Families families, List<PeerAddress> members) {
        if (byId.isEmpty()) {
            return members;
        }
        Nat own = natOf(asker);
        return members.stream()
                .sorted(Comparator.comparing(member -> own == Nat.OPEN
                        ? !natOf(member).needsOpenPeers()
                        : own == Nat.CONE && natOf(member) == Nat.OPEN))
                .flatMap(member -> addressFor(asker, member).stream())
                .filter(address -> families == Families.BOTH || address.isIpv6() == (families == Families.IPV6))
                .toList();
    }

    private Nat natOf(PeerAddress member) {
        Contact contact = of(member);
        return contact == null ? Nat.UNKNOWN : contact.nat();
    }

    private @Nullable Contact of(PeerAddress member) {
        return member.isAgent() ? byId.get(member.ip()) : null;
    }

    private static Pool[] without(Pool... pools) {
        return Arrays.stream(Pool.values())
                .filter(pool -> !List.of(pools).contains(pool))
                .toArray(Pool[]::new);
    }
}
