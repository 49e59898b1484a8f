package dev.headwater.server.media;

import dev.headwater.server.media.Inspection.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The timeline of a file whose index is not read: its bytes are taken to play at one rate. */
final class EvenTimes {
    private EvenTimes() {}

    static List<Span> spans(String path, long length, int fromMillis, int toMillis) {
        int stretch = Limits.pieceLengthFor(length);
        List<Span> spans = new ArrayList<>();
        for (long offset = 0; offset < length; offset += stretch) {
            int millis = fromMillis + (int) ((double) offset / (double) length * (toMillis - fromMillis));
            spans.add(new Span(path, offset, Math.min(stretch, length - offset), millis));
        }
        return spans;
    }

    static String warning(String path, String cause, int millis) {
        return String.format(
                Locale.ROOT,
                "%s %s, so it gets an even timeline: its bytes are taken to play at one rate for %.1f s",
                path,
                cause,
                millis / 1000.0);
    }
}
