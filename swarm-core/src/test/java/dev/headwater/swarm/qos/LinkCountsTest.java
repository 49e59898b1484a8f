package dev.headwater.swarm.qos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.tracker.Nat;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinkCountsTest {
    private static final LinkCounts.Kind KIND = new LinkCounts.Kind(Nat.NO_UDP, LinkCounts.Transport.TLS);

    @Property(seed = "1")
    void countsSurviveTheirFormFields(@ForAll long seed) {
        LinkCounts counts = new Random(seed)
                .ints(8, 0, 2 * LinkCounts.KINDS.size())
                .mapToObj(drawn -> LinkCounts.ofOne(LinkCounts.KINDS.get(drawn / 2), drawn % 2 == 0))
                .reduce(LinkCounts.NONE, LinkCounts::plus);

        assertThat(LinkCounts.parse(new RequestTarget("", "seq=1" + counts.toFields())))
                .isEqualTo(counts);
    }

    @ParameterizedTest
    @CsvSource({"3, 2, 3, 2", "1, 9, 1, 1", "-4, -4, 0, 0", "999999, 999999, 500, 500"})
    void aViewerIsBelievedOnlySoFar(long tried, long made, long countedTried, long countedMade) {
        RequestTarget form =
                new RequestTarget("", "tried.no-udp.tls=" + tried + "&made.no-udp.tls=" + made + "&tried.x.y=1");

        assertThat(LinkCounts.parse(form).believable().get(KIND))
                .isEqualTo(new LinkCounts.Count(countedTried, countedMade));
    }
}
