package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Times a file whose index cannot be read, by assuming that it has a constant bit rate. */
public final class ConstantRateTimeline {
    private ConstantRateTimeline() {}

    public static List<Span> spans(String path, long length, int fromMillis, int toMillis) {
        int spanLength = Limits.pieceLengthFor(length);
        List<Span> spans = new ArrayList<>();
        for (long offset = 0; offset < length; offset += spanLength) {
            int millis = fromMillis + (int) ((double) offset / (double) length * (toMillis - fromMillis));
            spans.add(new Span(path, offset, Math.min(spanLength, length - offset), millis));
        }
        return spans;
    }

    public static String warning(String path, String cause, int millis) {
        return String.format(
                Locale.ROOT,
                "%s %s, so it gets an even timeline: its bytes are taken to play at one rate for %.1f s",
                path,
                cause,
                millis / 1000.0);
    }
}
