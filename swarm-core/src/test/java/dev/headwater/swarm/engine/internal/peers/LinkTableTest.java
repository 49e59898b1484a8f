package dev.headwater.swarm.engine.internal.peers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class LinkTableTest {
    @Property(seed = "1")
    void findsWhatAMapWould(@ForAll long seed) {
        Random random = new Random(seed);
        LinkTable table = new LinkTable(6);
        Map<Integer, Neighbour> map = new HashMap<>();

        for (int step = 0; step < 200; step++) {
            // Few numbers, many of which want the same slot.
            int link = 16 * random.nextInt(5) + 14 + random.nextInt(3);
            if (map.remove(link) != null) {
                table.remove(link);
            } else if (map.size() < 6) {
                map.put(link, new Neighbour(link, Samples.peerId(link), Samples.address(link), true, 0, 0));
                table.put(map.get(link));
            }
            assertThat(IntStream.range(0, 90).filter(any -> table.get(any) != map.get(any)))
                    .isEmpty();
        }
    }
}
