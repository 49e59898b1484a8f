package dev.headwater.cli.ffmpeg;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** One size of a ladder's picture, and the most that it may take. */
record Rung(int width, int height, int kilobits) {
    /** The usual sizes, by the shorter side of a 16:9 picture. */
    private static final List<Integer> LINES = List.of(1080, 720, 480, 360, 240);

    private static final double TOP_PIXELS = 1920 * 1080;
    private static final double TOP_KILOBITS = 5_000;
    /** A smaller picture needs more bits for each pixel. */
    private static final double PIXEL_EXPONENT = 0.75;
    /** A rung must be this much smaller than the one above to be worth having. */
    private static final double GREATEST_STEP = 0.85;

    /** The smallest first, which is where players start. None is larger than the source, and there are two at least. */
    static List<Rung> ladderFor(Probe.Picture source) {
        double longer = Math.max(2, Math.max(source.width(), source.height()));
        double shorter = Math.max(2, Math.min(source.width(), source.height()));
        Deque<Double> scales = new ArrayDeque<>();
        for (int lines : LINES) {
            double scale = Math.min(1, Math.min(lines / shorter, lines * 16.0 / 9 / longer));
            if (scales.isEmpty() || scale <= GREATEST_STEP * scales.getFirst()) {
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

    private static Rung of(Probe.Picture source, double scale) {
        int width = even(source.width() * scale);
        int height = even(source.height() * scale);
        double motion = source.framesPerSecond() > 40 ? 1.4 : 1;
        double kilobits = motion * TOP_KILOBITS * Math.pow((double) width * height / TOP_PIXELS, PIXEL_EXPONENT);
        return new Rung(width, height, (int) Math.max(20, Math.round(kilobits / 10) * 10));
    }

    /** 4:2:0 has one colour sample for every two pixels, each way. */
    private static int even(double pixels) {
        return (int) Math.max(2, Math.round(pixels - 0.01) / 2 * 2);
    }
}
