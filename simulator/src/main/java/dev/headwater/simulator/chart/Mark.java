package dev.headwater.simulator.chart;

import dev.headwater.simulator.experiment.Point;
import dev.headwater.simulator.result.Run;
import java.util.DoubleSummaryStatistics;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** A plotted value, with the lowest and the highest value that any seed gave. */
public record Mark(double value, double least, double greatest) {
    public static Mark exactly(double value) {
        return new Mark(value, value, value);
    }

    /** The median of a figure over a point's runs. */
    public static Mark of(Point point, ToDoubleFunction<Run> figure) {
        DoubleSummaryStatistics spread =
                point.runs().stream().mapToDouble(figure).summaryStatistics();
        return new Mark(point.median(figure), spread.getMin(), spread.getMax());
    }

    DoubleStream extremes() {
        return DoubleStream.of(least, greatest);
    }
}
