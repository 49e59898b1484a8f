package dev.headwater.swarm.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.random.SeededRandom;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whom a {@link Roster} tells of whom, in a swarm with two agents of each kind of NAT and one stock client. */
class ContactsTest {
    private static final PeerAddress STOCK = PeerAddress.ofSocket(Bytes.fromHex("0b0000ff"), 6881);
    private static final Whereabouts AT_THE_START = new Whereabouts(0, 0, false);

    private final Roster roster = new Roster(new SeededRandom(1));
    private final Map<PeerAddress, Contact> agents = new LinkedHashMap<>();

    ContactsTest() {
        for (Nat nat : List.of(Nat.OPEN, Nat.CONE, Nat.SYMMETRIC, Nat.NO_UDP)) {
            join(nat, agents.size());
            join(nat, agents.size());
        }
        roster.join(STOCK, false, false, 0);
    }

    @ParameterizedTest
    @CsvSource({"CONE, cone open open", "SYMMETRIC, open open", "NO_UDP, open open"})
    void anAgentIsToldOnlyOfThoseThatItCanReachAndOfTheOpenOnesLast(Nat own, String kinds) {
        PeerAddress asker = firstWith(own).key();

        assertThat(roster.sample(asker, Families.BOTH, 50)).contains(STOCK);
        assertThat(kindsIn(roster.sample(asker, Families.BOTH, 50))).containsExactly(kinds.split(" "));
        assertThat(kindsIn(roster.place(asker, "site", AT_THE_START, 50, 0))).containsExactly(kinds.split(" "));
    }

    @Test
    void anOpenAgentIsToldFirstOfThoseThatCanReachNobodyElse() {
        List<String> kinds = kindsIn(roster.sample(firstWith(Nat.OPEN).key(), Families.BOTH, 50));

        assertThat(kinds).hasSize(7);
        assertThat(kinds.subList(0, 4)).containsOnly("symmetric", "no-udp");
    }

    @Test
    void aStockClientIsGivenTheSocketsThatAcceptConnections() {
        assertThat(roster.sample(STOCK, Families.IPV4, 50))
                .hasSize(2)
                .allMatch(address -> address.port() == 6881 && address.ip().at(3) < 2);
        assertThat(roster.sample(STOCK, Families.IPV6, 50)).isEmpty();
    }

    @Test
    void agentsBehindOneRouterAreNearEachOtherWhateverItsKind() {
        Contact first = firstWith(Nat.NO_UDP);
        Contact second = join(Nat.NO_UDP, first.socket().ip().at(3));

        assertThat(roster.place(second.key(), "site", AT_THE_START, 50, 0)).contains(first.key());
    }

    @Test
    void anAgentKeepsItsOnePlaceWhenItsAddressAndNatChange() {
        Contact moved =
                new Contact(firstWith(Nat.NO_UDP).id(), PeerAddress.ofSocket(Bytes.fromHex("0c000001"), 9), Nat.OPEN);
        roster.join(moved, false, false, 1);

        assertThat(roster.size().peers()).isEqualTo(9);
        assertThat(roster.sample(STOCK, Families.IPV4, 50)).contains(moved.socket());
        roster.expire(1);
        assertThat(roster.sample(STOCK, Families.IPV4, 50)).containsExactly(moved.socket());
    }

    private Contact join(Nat nat, int host) {
        Contact agent = new Contact(
                PeerId.generate(new SeededRandom(agents.size())),
                PeerAddress.ofSocket(Bytes.adopt(new byte[] {11, 0, 0, (byte) host}), nat == Nat.OPEN ? 6881 : 0),
                nat);
        agents.put(agent.key(), agent);
        roster.join(agent, false, false, 0);
        roster.place(agent.key(), "site", AT_THE_START, 0, 0);
        return agent;
    }

    private Contact firstWith(Nat nat) {
        return agents.values().stream()
                .filter(agent -> agent.nat() == nat)
                .findFirst()
                .orElseThrow();
    }

    private List<String> kindsIn(List<PeerAddress> listed) {
        return listed.stream()
                .filter(PeerAddress::isAgent)
                .map(key -> agents.get(key).nat().label())
                .toList();
    }
}
