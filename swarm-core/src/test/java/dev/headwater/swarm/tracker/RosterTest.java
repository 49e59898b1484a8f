package dev.headwater.swarm.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.random.SeededRandom;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the roster with a plain map, through seeded runs in which swarms grow, shrink and empty. */
class RosterTest {
    private record Known(boolean seeder, long heardAt, int track) {}

    private static final int NOWHERE = -1;

    private final Map<PeerAddress, Known> model = new HashMap<>();

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void itListsExactlyThePeersThatJoinedAndHaveNotLeft(long seed) {
        Random random = new Random(seed);
        Roster roster = new Roster(new SeededRandom(seed), random.nextLong());
        int crowd = List.of(12, 900, 20_000).get((int) seed % 3);
        for (long now = 0; now < 12_000; now++) {
            PeerAddress peer = addressOf(random.nextInt(crowd));
            boolean isGrowing = now / 4_000 % 2 == 0;
            if (random.nextInt(10) < (isGrowing ? 8 : 1)) {
                announce(roster, peer, random, now);
            } else {
                roster.leave(peer);
                model.remove(peer);
            }
            if (random.nextInt(500) == 0) {
                long cutoff = now - random.nextInt(2 * crowd);
                roster.expire(cutoff);
                model.values().removeIf(known -> known.heardAt() < cutoff);
            }
            assertThat(roster.contains(peer)).isEqualTo(model.containsKey(peer));
            if (now % 100 == 0) {
                assertSameMembers(roster, peer);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void peersThatShareAnAddressCountSeparatelyAndAreListedOnceUntilTheLastHasLeft(long seed) {
        Random random = new Random(seed);
        Roster roster = new Roster(new SeededRandom(seed));
        Map<Map.Entry<PeerAddress, Integer>, Known> peers = new HashMap<>();
        for (long now = 0; now < 5_000; now++) {
            PeerAddress address = addressOf(random.nextInt(6));
            int tag = Roster.tagOf(Samples.peerId(random.nextInt(4)));
            if (random.nextBoolean()) {
                Known known = new Known(random.nextBoolean(), now, NOWHERE);
                roster.join(address, tag, known.seeder(), false, now);
                peers.put(Map.entry(address, tag), known);
            } else {
                roster.leave(address, tag);
                peers.remove(Map.entry(address, tag));
            }

            int seeders = (int) peers.values().stream().filter(Known::seeder).count();
            assertThat(roster.size()).isEqualTo(new SwarmSize(seeders, peers.size() - seeders, 0));
            assertThat(roster.sample(addressOf(99), Families.BOTH, 50))
                    .containsExactlyInAnyOrderElementsOf(
                            peers.keySet().stream().map(Map.Entry::getKey).collect(Collectors.toSet()));
        }
    }

    @Test
    void eachPeerAtASharedAddressExpiresSeparately() {
        Roster roster = new Roster(new SeededRandom(1));
        IntStream.of(1, 2, 3, 1)
                .forEach(tag ->
                        roster.join(addressOf(0), tag, true, true, roster.size().peers() * 10L));

        assertThat(roster.size()).isEqualTo(new SwarmSize(3, 0, 3));
        roster.expire(15);
        assertThat(List.of(1, 2, 3))
                .filteredOn(tag -> roster.contains(addressOf(0), tag))
                .containsExactly(1, 3);
        roster.expire(31);
        assertThat(roster.size().peers()).isZero();
    }

    @Test
    void aHugeSwarmsSamplesAreWholeAndSpreadOverAllOfIt() {
        Roster roster = new Roster(new SeededRandom(1));
        int crowd = 100_003;
        IntStream.range(0, crowd).forEach(number -> roster.join(addressOf(number), false, false, 0));
        Set<PeerAddress> seen = new HashSet<>();
        for (int i = 0; i < 2_000; i++) {
            List<PeerAddress> sample = roster.sample(addressOf(i), Families.BOTH, 50);
            assertThat(Set.copyOf(sample)).hasSize(50).doesNotContain(addressOf(i));
            seen.addAll(sample);
        }
        // With as many random draws as there are members, a share of 1/e of the members is never drawn.
        assertThat(seen.size() / (double) crowd).isBetween(0.62, 0.645);
    }

    private void announce(Roster roster, PeerAddress peer, Random random, long now) {
        Known known = new Known(random.nextBoolean(), now, random.nextInt(4) + NOWHERE);
        roster.join(peer, known.seeder(), false, now);
        model.put(peer, known);
        if (known.track() != NOWHERE) {
            Whereabouts whereabouts = new Whereabouts(known.track(), random.nextInt(600_000), true);
            List<PeerAddress> near = roster.place(peer, "site " + random.nextInt(3), whereabouts, 10, now);
            long others = model.values().stream()
                            .filter(other -> other.track() == known.track())
                            .count()
                    - 1;
            assertThat(near)
                    .hasSize((int) Math.min(10, others))
                    .doesNotHaveDuplicates()
                    .doesNotContain(peer);
            assertThat(near).allMatch(other -> model.get(other).track() == known.track());
        }
    }

    private void assertSameMembers(Roster roster, PeerAddress asker) {
        int seeders = (int) model.values().stream().filter(Known::seeder).count();
        assertThat(roster.size()).isEqualTo(new SwarmSize(seeders, model.size() - seeders, 0));
        for (Families families : Families.values()) {
            Set<PeerAddress> others = model.keySet().stream()
                    .filter(peer -> families == Families.BOTH || peer.isIpv6() == (families == Families.IPV6))
                    .filter(peer -> !peer.equals(asker))
                    .collect(Collectors.toSet());
            List<PeerAddress> all = roster.sample(asker, families, model.size());
            assertThat(all).hasSameSizeAs(others);
            assertThat(Set.copyOf(all)).isEqualTo(others);
            assertThat(roster.sample(asker, families, 5))
                    .hasSize(Math.min(5, others.size()))
                    .doesNotHaveDuplicates()
                    .allMatch(others::contains);
        }
    }

    private static PeerAddress addressOf(int number) {
        int length = List.of(PeerAddress.IPV4_LENGTH, PeerAddress.IPV6_LENGTH, PeerId.LENGTH)
                .get(number % 3);
        Bytes name = Bytes.adopt(ByteBuffer.allocate(length)
                .putInt(0x20000000 + (length == PeerId.LENGTH ? number : number / 6))
                .array());
        return length == PeerId.LENGTH ? PeerAddress.ofTab(new PeerId(name)) : new PeerAddress(name, 6881 + number % 2);
    }
}
