package dev.headwater.backplane.swarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SwarmChangeTest {
    @Property(seed = "1", tries = 1000)
    void aChangeSurvivesEncodingAndADamagedOneIsReadOrRefused(@ForAll long seed) {
        Random random = new Random(seed);
        InfoHash swarm = InfoHash.fromHex("ab".repeat(20));
        PeerAddress peer = new PeerAddress(
                Bytes.adopt(new byte[List.of(4, 16, 20).get(random.nextInt(3))]), random.nextInt(65_536));
        Whereabouts whereabouts =
                new Whereabouts(random.nextInt(9), random.nextInt(Integer.MAX_VALUE), random.nextBoolean());
        SwarmChange change = List.of(
                        new SwarmChange.Joined(
                                swarm, peer, random.nextInt(), random.nextBoolean(), random.nextBoolean()),
                        new SwarmChange.Placed(swarm, peer, "bureau-\u00e9".repeat(random.nextInt(20)), whereabouts),
                        new SwarmChange.Left(swarm, peer, random.nextInt()))
                .get(random.nextInt(3));
        byte[] damaged = change.encode().toArray();
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();

        assertThat(SwarmChange.decode(change.encode())).isEqualTo(change);
        assertThat(catchThrowable(
                        () -> SwarmChange.decode(Bytes.adopt(damaged).slice(0, 1 + random.nextInt(damaged.length)))))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown).isInstanceOf(FormatException.class));
    }

    @Test
    void aRecordOfTheFirstReleaseIsAPrefixWithoutTheTag() {
        InfoHash swarm = InfoHash.fromHex("ab".repeat(20));
        PeerAddress peer = new PeerAddress(Bytes.fromHex("0a000001"), 6881);
        String start = "ab".repeat(20) + "040a0000011ae1";

        assertThat(SwarmChange.decode(Bytes.fromHex(start + "6a0100")))
                .isEqualTo(new SwarmChange.Joined(swarm, peer, Roster.UNTAGGED, true, false));
        assertThat(SwarmChange.decode(Bytes.fromHex(start + "6c")))
                .isEqualTo(new SwarmChange.Left(swarm, peer, Roster.UNTAGGED));
        assertThat(new SwarmChange.Joined(swarm, peer, 7, true, false).encode().hex())
                .isEqualTo(start + "6a010000000007");
    }
}
