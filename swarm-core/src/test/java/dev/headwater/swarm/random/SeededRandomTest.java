package dev.headwater.swarm.random;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeededRandomTest {
    @Test
    void givesTheSequenceOfTheJdksSplitMix() {
        SeededRandom ours = new SeededRandom(42);
        SplittableRandom reference = new SplittableRandom(42);

        for (int i = 0; i < 100; i++) {
            assertThat(ours.nextLong()).isEqualTo(reference.nextLong());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 30, 31, 45, 64})
    void evenStepsReachEveryNumberAsOftenAndNoneTwice(int bound) {
        SeededRandom random = new SeededRandom(1);
        int count = Math.min(10, bound);
        int[] drawn = new int[bound];
        for (int i = 0; i < 1_000 * bound; i++) {
            int[] sample = random.stepsBelow(bound, 10);
            assertThat(Arrays.stream(sample).distinct().count()).isEqualTo(count);
            Arrays.stream(sample).forEach(number -> drawn[number]++);
        }
        assertThat(Arrays.stream(drawn)).allMatch(times -> Math.abs(times - 1_000 * count) < 50 * count);
    }

    /** Peers estimate a swarm's size from this. */
    @Test
    void twoSamplesByEvenStepsHaveAsManyInCommonAsAnyTwo() {
        SeededRandom random = new SeededRandom(1);
        LongSummaryStatistics common = new LongSummaryStatistics();
        for (int i = 0; i < 20_000; i++) {
            BitSet first = new BitSet();
            Arrays.stream(random.stepsBelow(5_000, 50)).forEach(first::set);
            common.accept(Arrays.stream(random.stepsBelow(5_000, 50))
                    .filter(first::get)
                    .count());
        }
        assertThat(common.getAverage()).isCloseTo(50.0 * 50 / 5_000, within(0.03));
    }

    @Test
    void samplesEvenlyAndWithoutRepeats() {
        SeededRandom random = new SeededRandom(1);
        List<Integer> items = IntStream.range(0, 10).boxed().toList();
        int[] drawn = new int[items.size()];

        for (int i = 0; i < 10_000; i++) {
            List<Integer> sample = random.sample(items, 3);
            assertThat(sample).hasSize(3).doesNotHaveDuplicates();
            sample.forEach(item -> drawn[item]++);
        }

        assertThat(Arrays.stream(drawn)).allMatch(count -> Math.abs(count - 3000) < 200);
    }
}
