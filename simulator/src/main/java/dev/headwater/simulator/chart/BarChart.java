package dev.headwater.simulator.chart;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/** A horizontal bar chart, with a whisker on each bar for the range over the seeds. */
public record BarChart(String title, List<Bar> bars, DoubleFunction<String> format) {
    private static final int TOP = 40;
    private static final int ROW = 26;
    private static final int ROOM_FOR_VALUE = 84;

    /** One bar. Its series number decides its colour. */
    public record Bar(String label, int series, Mark mark) {}

    public String toSvg() {
        Svg svg = new Svg(title, TOP + ROW * bars.size() + 12);
        Axis axis = Axis.over(bars.stream().flatMapToDouble(bar -> bar.mark().extremes()));
        double left = 24
                + Svg.LETTER_WIDTH
                        * bars.stream()
                                .mapToInt(bar -> bar.label().length())
                                .max()
                                .orElse(0);
        DoubleUnaryOperator toX = value -> left + axis.fractionOf(value) * (Svg.WIDTH - ROOM_FOR_VALUE - left);
        double zero = toX.applyAsDouble(0);
        for (int row = 0; row < bars.size(); row++) {
            Bar bar = bars.get(row);
            double middle = TOP + ROW * (row + 0.5);
            double end = toX.applyAsDouble(bar.mark().value());
            double furthest = toX.applyAsDouble(bar.mark().greatest());
            svg.text(left - 8, middle + 4, "end", Svg.INK, bar.label());
            svg.add(
                    "<rect x='%.1f' y='%.1f' width='%.1f' height='16' fill='%s'/>",
                    Math.min(zero, end), middle - 8, Math.abs(end - zero), Svg.colour(bar.series()));
            svg.line(toX.applyAsDouble(bar.mark().least()), middle, furthest, middle, Svg.INK);
            svg.text(
                    Math.max(zero, furthest) + 6,
                    middle + 4,
                    "start",
                    Svg.INK,
                    format.apply(bar.mark().value()));
        }
        svg.line(zero, TOP, zero, TOP + ROW * bars.size(), Svg.FAINT_INK);
        return svg.finish();
    }
}
