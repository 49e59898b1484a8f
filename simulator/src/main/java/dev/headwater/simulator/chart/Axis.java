package dev.headwater.simulator.chart;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A chart's axis. It starts and ends at round numbers, and includes zero and all the values. */
record Axis(double least, double greatest, double step) {
    private static final int MAX_STEPS = 5;

    static Axis over(DoubleStream values) {
        DoubleSummaryStatistics range = values.summaryStatistics();
        double low = Math.min(0, range.getMin());
        double high = range.getMax() > low ? Math.max(0, range.getMax()) : low + 1;
        double power = Math.pow(10, Math.floor(Math.log10((high - low) / MAX_STEPS)));
        double step = DoubleStream.of(1, 2, 5, 10)
                .map(multiple -> multiple * power)
                .filter(size -> size * MAX_STEPS >= (high - low) * (1 - 1e-9))
                .findFirst()
                .orElseThrow();
        return new Axis(Math.floor(low / step) * step, Math.ceil(high / step - 1e-9) * step, step);
    }

    /** How far along the axis a value lies, from 0 at its start to 1 at its end. */
    double fractionOf(double value) {
        return (value - least) / (greatest - least);
    }

    double[] ticks() {
        return IntStream.rangeClosed(0, (int) Math.round((greatest - least) / step))
                .mapToDouble(nth -> least + nth * step)
                .toArray();
    }

    /** Millions are shortened, since a chart has room for seven digits beside it. */
    String label(double tick) {
        if (step >= 1e6 && tick != 0) {
            return String.format(Locale.ROOT, "%,.0fM", tick / 1e6);
        }
        int decimals = (int) Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
        return String.format(Locale.ROOT, "%,." + decimals + "f", tick);
    }
}
