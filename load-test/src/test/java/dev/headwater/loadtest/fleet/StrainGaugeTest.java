package dev.headwater.loadtest.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StrainGaugeTest {

    private final StrainGauge gauge = new StrainGauge();

    @Test
    void aLoopThatIsAlwaysALittleLateIsNoLaterAtTheEnd() {
        IntStream.range(0, 1_000).forEach(probe -> gauge.onLag(30));

        assertThat(gauge.read().lagP99Seconds()).isEqualTo(0.03);
        assertThat(gauge.read().signs()).isEmpty();
    }

    @Test
    void aBusyStartIsNotHiddenByALongQuietEnd() {
        IntStream.range(0, 100_000).forEach(probe -> gauge.onLag(probe < 400 ? 100 : 0));

        assertThat(gauge.read().signs()).containsExactly("at its busiest, timers ran 0.10 s late on average");
    }

    @Test
    void oneLongHoldUpCountsForAsLongAsItLasted() {
        IntStream.range(0, 1_000).forEach(probe -> gauge.onLag(0));
        gauge.onLag(3_000);

        assertThat(gauge.read().signs()).containsExactly("one timer in a hundred ran 2.50 s late or more");
    }
}
