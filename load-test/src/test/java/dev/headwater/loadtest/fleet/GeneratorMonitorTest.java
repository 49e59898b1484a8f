package dev.headwater.loadtest.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GeneratorMonitorTest {

    private final GeneratorMonitor monitor = new GeneratorMonitor();

    @Test
    void aSmallSteadyLagDoesNotAccumulate() {
        IntStream.range(0, 1_000).forEach(probe -> monitor.onLag(30));

        assertThat(monitor.read().lagP99Seconds()).isEqualTo(0.03);
        assertThat(monitor.read().signs()).isEmpty();
    }

    @Test
    void aBusyStartIsNotHiddenByALongQuietEnd() {
        IntStream.range(0, 100_000).forEach(probe -> monitor.onLag(probe < 400 ? 100 : 0));

        assertThat(monitor.read().signs()).containsExactly("at its busiest, timers ran 0.10 s late on average");
    }

    @Test
    void oneLongPauseCountsForAsLongAsItLasted() {
        IntStream.range(0, 1_000).forEach(probe -> monitor.onLag(0));
        monitor.onLag(3_000);

        assertThat(monitor.read().signs()).containsExactly("one timer in a hundred ran 2.50 s late or more");
    }
}
