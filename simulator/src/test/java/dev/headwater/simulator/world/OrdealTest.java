package dev.headwater.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The first few of the runs that {@code bench/faults} makes. */
class OrdealTest {

    @Test
    void everyViewerThatDoesNotCrashFinishesOnceTheFaultsStop() {
        List<Ordeal.Result> results = LongStream.rangeClosed(1, 8)
                .mapToObj(seed -> Ordeal.run(seed, Policy.DEFAULT, Ordeal.Faults.ALL))
                .toList();

        assertThat(results)
                .allMatch(result -> result.unfinished() == 0)
                .anyMatch(result -> result.crashed() > 0)
                .anyMatch(result -> result.stallSeconds() > 0);
    }

    @Test
    void liarsCostNoStallWhereNobodySeeks() {
        assertThat(LongStream.rangeClosed(1, 100)
                        .mapToObj(seed -> Ordeal.run(seed, Policy.DEFAULT, Ordeal.Faults.LIARS))
                        .filter(result -> !result.withSeeks())
                        .limit(4))
                .hasSize(4)
                .allMatch(result -> result.unfinished() == 0 && result.stallSeconds() == 0);
    }
}
