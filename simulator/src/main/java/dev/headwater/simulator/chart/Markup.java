package dev.headwater.simulator.chart;

/** Keeps text as text in SVG and HTML. */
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
