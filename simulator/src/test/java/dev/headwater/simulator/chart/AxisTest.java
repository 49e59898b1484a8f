package dev.headwater.simulator.chart;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AxisTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"0.7 | 0.0 0.2 0.4 0.6 0.8", "135000 | 0 50,000 100,000 150,000", "2.6e7 | 0 10M 20M 30M"})
    void labelsAreRoundAndFitBesideAChart(double greatest, String labels) {
        Axis axis = Axis.over(DoubleStream.of(greatest));

        assertThat(Arrays.stream(axis.ticks()).mapToObj(axis::label)).containsExactly(labels.split(" "));
    }
}
