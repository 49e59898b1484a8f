package dev.headwater.simulator.chart;

import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;

/**
 * Lines over a shared x-axis.
 *
 * @param steps the labels of evenly spaced positions on the x-axis, numbered from 0; if empty, the axis is numeric
 */
public record LineChart(String title, String xLabel, List<String> steps, List<Line> lines) {
    private static final int LEFT = 72;
    private static final int RIGHT = Svg.WIDTH - 28;
    private static final int TOP = 44;
    private static final int BOTTOM = 244;
    private static final int LEGEND = BOTTOM + 58;
    private static final int LEGEND_ROW = 18;

    /** One series, with its marks keyed by their x value. */
    public record Line(String name, NavigableMap<Double, Mark> marks) {
        /** A line with one mark for each of the chart's steps. */
        public static Line over(String name, List<Mark> marks) {
            NavigableMap<Double, Mark> byStep = new TreeMap<>();
            marks.forEach(mark -> byStep.put((double) byStep.size(), mark));
            return new Line(name, byStep);
        }
    }

    public String toSvg() {
        int longestName =
                lines.stream().mapToInt(line -> line.name().length()).max().orElse(0);
        double entryWidth = 44 + Svg.LETTER_WIDTH * longestName;
        int perRow = (int) Math.max(1, (Svg.WIDTH - LEFT) / entryWidth);
        int legendRows = (lines.size() + perRow - 1) / perRow;
        Svg svg = new Svg(title, LEGEND + LEGEND_ROW * legendRows - 4);
        Axis y = Axis.over(
                lines.stream().flatMap(line -> line.marks().values().stream()).flatMapToDouble(Mark::extremes));
        DoubleUnaryOperator toY = value -> BOTTOM - y.fractionOf(value) * (BOTTOM - TOP);
        for (double tick : y.ticks()) {
            svg.line(
                    LEFT,
                    toY.applyAsDouble(tick),
                    RIGHT,
                    toY.applyAsDouble(tick),
                    tick == 0 ? Svg.FAINT_INK : Svg.GRID);
            svg.text(LEFT - 8, toY.applyAsDouble(tick) + 4, "end", Svg.FAINT_INK, y.label(tick));
        }
        DoubleUnaryOperator toX = steps.isEmpty() ? drawNumbers(svg) : drawSteps(svg);
        svg.text((LEFT + RIGHT) / 2.0, BOTTOM + 36, "middle", Svg.FAINT_INK, xLabel);
        for (int series = 0; series < lines.size(); series++) {
            draw(svg, series, toX, toY);
            int row = series / perRow;
            double left = LEFT + entryWidth * (series % perRow);
            double base = LEGEND + LEGEND_ROW * row;
            svg.add("<path d='M%.1f %.1fh20' %s/>", left, base - 4, Svg.stroke(series));
            svg.text(left + 26, base, "start", Svg.INK, lines.get(series).name());
        }
        return svg.finish();
    }

    private DoubleUnaryOperator drawNumbers(Svg svg) {
        Axis x = Axis.over(
                lines.stream().flatMap(line -> line.marks().keySet().stream()).mapToDouble(Double::doubleValue));
        DoubleUnaryOperator toX = value -> LEFT + x.fractionOf(value) * (RIGHT - LEFT);
        for (double tick : x.ticks()) {
            svg.text(toX.applyAsDouble(tick), BOTTOM + 18, "middle", Svg.FAINT_INK, x.label(tick));
        }
        return toX;
    }

    /** Labels that would run into each other are thinned out. */
    private DoubleUnaryOperator drawSteps(Svg svg) {
        double width = (double) (RIGHT - LEFT) / steps.size();
        int longest = steps.stream().mapToInt(String::length).max().orElse(0);
        int every = (int) Math.ceil(Svg.LETTER_WIDTH * (longest + 1) / width);
        DoubleUnaryOperator toX = step -> LEFT + (step + 0.5) * width;
        for (int step = 0; step < steps.size(); step += every) {
            svg.text(toX.applyAsDouble(step), BOTTOM + 18, "middle", Svg.FAINT_INK, steps.get(step));
        }
        return toX;
    }

    private void draw(Svg svg, int series, DoubleUnaryOperator toX, DoubleUnaryOperator toY) {
        StringJoiner points = new StringJoiner(" ");
        lines.get(series).marks().forEach((at, mark) -> {
            double x = toX.applyAsDouble(at);
            double y = toY.applyAsDouble(mark.value());
            points.add(String.format(Locale.ROOT, "%.1f,%.1f", x, y));
            if (!steps.isEmpty()) {
                svg.line(x, toY.applyAsDouble(mark.least()), x, toY.applyAsDouble(mark.greatest()), Svg.colour(series));
                svg.add("<circle cx='%.1f' cy='%.1f' r='3' fill='%s'/>", x, y, Svg.colour(series));
            }
        });
        svg.add("<polyline points='%s' %s/>", points, Svg.stroke(series));
    }
}
