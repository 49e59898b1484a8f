package dev.headwater.swarm.title;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * A title's bit-rate ladders: the groups of tracks that are alternatives to each other. A player reads one track of
 * each ladder at a time.
 */
public final class Ladders {
    /** The ladder name of a track that has no alternative. */
    public static final String NONE = "";
    /**
     * The ladder of the video and whatever is muxed with it. A player chooses from it by the speed of its downloads.
     */
    public static final String MAIN = "main";

    public static final String AUDIO = "audio";
    public static final String SUBTITLES = "subtitles";

    /** Tracks whose rates differ by a smaller factor are other angles or codecs, and not other bit rates. */
    private static final double MIN_STEP = 1.1;

    private final List<Timeline.Rung> renditions;
    private final Map<String, Integer> sizes = new HashMap<>();
    private final TreeSet<Integer> mainRates = new TreeSet<>();
    private final long heaviestBytesPerSecond;

    Ladders(Timeline timeline) {
        this.renditions = timeline.tracks().stream().map(Timeline.Track::rung).toList();
        Map<String, Integer> topRates = new HashMap<>();
        for (Timeline.Rung rendition : renditions) {
            sizes.merge(rendition.ladder(), 1, Integer::sum);
            topRates.merge(rendition.ladder(), rendition.bytesPerSecond(), Math::max);
            if (rendition.ladder().equals(MAIN)) {
                mainRates.add(rendition.bytesPerSecond());
            }
        }
        this.heaviestBytesPerSecond =
                topRates.values().stream().mapToLong(rate -> rate).sum();
    }

    /** Whether a player that switches to one of the tracks stops reading the other. */
    public boolean areAlternatives(int track, int other) {
        return track != other && hasAlternatives(track) && ladderOf(track).equals(ladderOf(other));
    }

    public boolean hasAlternatives(int track) {
        return !ladderOf(track).equals(NONE) && sizes.getOrDefault(ladderOf(track), 0) > 1;
    }

    /** Whether a player uses this track's download speed to decide on switching to another bit rate. */
    public boolean isAdaptive(int track) {
        return ladderOf(track).equals(MAIN) && mainRates.last() >= MIN_STEP * mainRates.first();
    }

    /** The bit rate of the next rendition up, divided by this one's. It is 1 for the top rendition. */
    public double stepUpFrom(int track) {
        int own = Math.max(1, bytesPerSecond(track));
        Integer next = isAdaptive(track) ? mainRates.higher((int) (MIN_STEP * own)) : null;
        return next == null ? 1 : (double) next / own;
    }

    public int bytesPerSecond(int track) {
        return renditions.get(track).bytesPerSecond();
    }

    /** The total rate of a player that reads the top rendition of every ladder. */
    public long heaviestBytesPerSecond() {
        return heaviestBytesPerSecond;
    }

    private String ladderOf(int track) {
        return renditions.get(track).ladder();
    }
}
