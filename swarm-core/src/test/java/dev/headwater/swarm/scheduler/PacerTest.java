package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PacerTest {
    private static final long SECOND = 1_000_000_000L;

    @Test
    void reservationsAreSpacedByTheirSizeAndIdleTimeIsNotSavedUp() {
        Pacer limit = new Pacer(1000);
        limit.reserve(1000, 0);

        List<Long> waitsMillis = Stream.of(500, 2000, 1)
                .map(bytes -> limit.reserve(bytes, 100 * SECOND) / 1_000_000)
                .toList();

        assertThat(waitsMillis).containsExactly(0L, 480L, 2480L);
    }

    @Test
    void withoutALimitNothingWaits() {
        Pacer limit = new Pacer(Long.MAX_VALUE);

        assertThat(IntStream.range(0, 10_000).mapToLong(block -> limit.reserve(16_384, 0)))
                .containsOnly(0L);
    }
}
