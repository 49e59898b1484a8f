package dev.headwater.swarm.random;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SeededRandomTest {
    @Test
    void givesTheSequenceOfTheJdksSplitMix() {
        SeededRandom ours = new SeededRandom(42);
        SplittableRandom reference = new SplittableRandom(42);

        for (int i = 0; i < 100; i++) {
            assertThat(ours.nextLong()).isEqualTo(reference.nextLong());
        }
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
