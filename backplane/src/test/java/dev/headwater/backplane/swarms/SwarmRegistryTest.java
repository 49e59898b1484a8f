package dev.headwater.backplane.swarms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.SwarmSize;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SwarmRegistryTest {
    private static final InfoHash SWARM = InfoHash.fromHex("ab".repeat(20));

    private final SwarmRegistry swarms = new SwarmRegistry(1);

    @Test
    void aSampleIsUniformOverBothFamiliesAndLeavesOutTheAsker() {
        IntStream.range(0, 11).forEach(number -> swarms.join(SWARM, peer(number), false, false, 0));
        Map<PeerAddress, Integer> drawn = new HashMap<>();

        for (int i = 0; i < 10_000; i++) {
            swarms.sample(SWARM, peer(0), Families.BOTH, 3).forEach(peer -> drawn.merge(peer, 1, Integer::sum));
        }

        assertThat(drawn).hasSize(10).doesNotContainKey(peer(0));
        assertThat(drawn.values()).allMatch(count -> Math.abs(count - 3000) < 200);
    }

    @Test
    void aCompletionCountsOnce() {
        swarms.join(SWARM, peer(1), false, false, 0);
        swarms.join(SWARM, peer(1), true, true, 1);
        swarms.join(SWARM, peer(1), true, true, 2);

        assertThat(swarms.sizeOf(SWARM)).isEqualTo(new SwarmSize(1, 0, 1));
    }

    @Property(seed = "1")
    void agreesWithAPlainMapUnderJoinsLeavesAndExpiry(@ForAll long seed) {
        SwarmRegistry registry = new SwarmRegistry(seed);
        Map<PeerAddress, Integer> heardAt = new HashMap<>();
        Random random = new Random(seed);

        for (int now = 0; now < 100; now++) {
            PeerAddress peer = peer(random.nextInt(12));
            int cutoff = now - 15;
            switch (random.nextInt(5)) {
                case 0 -> {
                    registry.leave(SWARM, peer);
                    heardAt.remove(peer);
                }
                case 1 -> {
                    registry.expire(cutoff, swarm -> true);
                    heardAt.values().removeIf(time -> time < cutoff);
                }
                default -> {
                    registry.join(SWARM, peer, now % 2 == 0, false, now);
                    heardAt.put(peer, now);
                }
            }
            assertThat(registry.sample(SWARM, peer(99), Families.BOTH, 50))
                    .containsExactlyInAnyOrderElementsOf(heardAt.keySet());
            assertThat(registry.sample(SWARM, peer(99), Families.IPV6, 50)).allMatch(PeerAddress::isIpv6);
            assertThat(registry.sizeOf(SWARM).seeders())
                    .isEqualTo(heardAt.values().stream()
                            .filter(time -> time % 2 == 0)
                            .count());
            assertThat(registry.sizes().isEmpty()).isEqualTo(heardAt.isEmpty());
        }
    }

    private static PeerAddress peer(int number) {
        return new PeerAddress(Bytes.adopt(new byte[number % 3 == 0 ? 16 : 4]), 1000 + number);
    }

    @Test
    void aFullRegistryRenewsItsPeersAndAddsANewOneOnlyAfterOneLeaves() {
        SwarmRegistry small = new SwarmRegistry(1, 2);
        InfoHash swarm = new InfoHash(Bytes.utf8("s".repeat(20)));
        Bytes ip = Bytes.fromHex("0a000001");

        IntStream.of(1, 2, 3).forEach(port -> small.join(swarm, new PeerAddress(ip, port), false, false, 0));
        small.join(swarm, new PeerAddress(ip, 2), true, false, 10);
        assertThat(small.sizeOf(swarm)).isEqualTo(new SwarmSize(1, 1, 0));

        small.expire(5, published -> true);
        IntStream.of(3, 4).forEach(port -> small.join(swarm, new PeerAddress(ip, port), true, false, 10));
        assertThat(small.sizeOf(swarm)).isEqualTo(new SwarmSize(2, 0, 0));
    }
}
