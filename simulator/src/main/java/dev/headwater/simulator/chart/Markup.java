package dev.headwater.simulator.chart;

/** Escapes text for SVG and HTML. */
public final class Markup {
    private Markup() {}

    public static String escape(String text) {
        return text.replaceAll("\\p{Cc}", " ")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("'", "&#39;")
                .replace("\"", "&quot;");
    }
}
