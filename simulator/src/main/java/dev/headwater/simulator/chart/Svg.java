package dev.headwater.simulator.chart;

import java.util.List;
import java.util.Locale;

/** Writes a chart's shapes, with all text escaped. */
final class Svg {
    static final int WIDTH = 540;
    static final String INK = "#1f2933";
    static final String FAINT_INK = "#5f6b76";
    static final String GRID = "#e3e7eb";
    /** A generous estimate of a letter's width, since there is no font to measure. */
    static final double LETTER_WIDTH = 6.8;

    /** Most colour-blind readers can tell these apart. */
    private static final List<String> COLOURS =
            List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444");

    private final StringBuilder out = new StringBuilder();

    Svg(String title, double height) {
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %.0f' width='%d' role='img' aria-label='%s'"
                        + " font-family='system-ui, sans-serif' font-size='12'>",
                WIDTH, height, WIDTH, Markup.escape(title));
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add("<text x='12' y='22' font-size='14' font-weight='600' fill='%s'>%s</text>", INK, Markup.escape(title));
    }

    static String colour(int series) {
        return COLOURS.get(series % COLOURS.size());
    }

    /** A series' stroke attributes. When the colours run out, they are used again with dashes. */
    static String stroke(int series) {
        return "fill='none' stroke-width='2' stroke='" + colour(series) + "'"
                + (series < COLOURS.size() ? "" : " stroke-dasharray='5 3'");
    }

    void text(double x, double y, String anchor, String colour, String words) {
        add("<text x='%.1f' y='%.1f' text-anchor='%s' fill='%s'>%s</text>", x, y, anchor, colour, Markup.escape(words));
    }

    void line(double x1, double y1, double x2, double y2, String colour) {
        add("<path d='M%.1f %.1fL%.1f %.1f' stroke='%s'/>", x1, y1, x2, y2, colour);
    }

    @SuppressWarnings("AnnotateFormatMethod") // That annotation would be a dependency of its own.
    void add(String pattern, Object... values) {
        out.append(String.format(Locale.ROOT, pattern, values)).append('\n');
    }

    String finish() {
        return out + "</svg>\n";
    }
}
