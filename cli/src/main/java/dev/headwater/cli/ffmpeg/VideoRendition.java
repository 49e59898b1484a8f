package dev.headwater.cli.ffmpeg;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** One video rendition of a bit-rate ladder: its picture size and its maximum bit rate. */
record VideoRendition(int width, int height, int kilobitsPerSecond) {
    /** The usual sizes, by the shorter side of a 16:9 picture. */
    private static final List<Integer> STANDARD_HEIGHTS = List.of(1080, 720, 480, 360, 240);

    private static final double TOP_PIXELS = 1920 * 1080;
    private static final double TOP_KILOBITS_PER_SECOND = 5_000;
    /** A smaller picture needs more bits for each pixel. */
    private static final double PIXEL_EXPONENT = 0.75;
    /** A rendition is worth having only if its sides are at most this fraction of the next larger one's. */
    private static final double MAX_SCALE_STEP = 0.85;

    /**
     * Returns at least two renditions, none larger than the source. The smallest is first, because players start there.
     */
    static List<VideoRendition> ladderFor(Probe.Picture source) {
        double longer = Math.max(2, Math.max(source.width(), source.height()));
        double shorter = Math.max(2, Math.min(source.width(), source.height()));
        Deque<Double> scales = new ArrayDeque<>();
        for (int height : STANDARD_HEIGHTS) {
            double scale = Math.min(1, Math.min(height / shorter, height * 16.0 / 9 / longer));
            if (scales.isEmpty() || scale <= MAX_SCALE_STEP * scales.getFirst()) {
                scales.addFirst(scale);
            }
        }
        if (scales.size() == 1) {
            scales.addFirst(scales.getFirst() / 2);
        }
        return scales.stream().map(scale -> of(source, scale)).distinct().toList();
    }

    String name() {
        return width + "x" + height;
    }

    private static VideoRendition of(Probe.Picture source, double scale) {
        int width = even(source.width() * scale);
        int height = even(source.height() * scale);
        double motion = source.framesPerSecond() > 40 ? 1.4 : 1;
        double kilobitsPerSecond =
                motion * TOP_KILOBITS_PER_SECOND * Math.pow((double) width * height / TOP_PIXELS, PIXEL_EXPONENT);
        return new VideoRendition(width, height, (int) Math.max(20, Math.round(kilobitsPerSecond / 10) * 10));
    }

    /** Rounds to an even number, because 4:2:0 has one colour sample for every two pixels in each direction. */
    private static int even(double pixels) {
        return (int) Math.max(2, Math.round(pixels - 0.01) / 2 * 2);
    }
}
