package dev.headwater.swarm.title;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** Which of a title's tracks stand in for each other. A player reads one track of each ladder at a time. */
public final class Ladders {
    /** Of a track that has no alternative. */
    public static final String NONE = "";
    /** The picture, or all that is muxed with it: what a player chooses from by the speed of its downloads. */
    public static final String MAIN = "main";

    public static final String AUDIO = "audio";
    public static final String SUBTITLES = "subtitles";

    /** Nearer than this, two tracks are other angles or codecs, and not other bit rates. */
    private static final double LEAST_STEP = 1.1;

    private final List<Timeline.Rung> rungs;
    private final Map<String, Integer> sizes = new HashMap<>();
    private final TreeSet<Integer> mainRates = new TreeSet<>();
    private final long heaviestBytesPerSecond;

    Ladders(Timeline timeline) {
        this.rungs = timeline.tracks().stream().map(Timeline.Track::rung).toList();
        Map<String, Integer> tops = new HashMap<>();
        for (Timeline.Rung rung : rungs) {
            sizes.merge(rung.ladder(), 1, Integer::sum);
            tops.merge(rung.ladder(), rung.bytesPerSecond(), Math::max);
            if (rung.ladder().equals(MAIN)) {
                mainRates.add(rung.bytesPerSecond());
            }
        }
        this.heaviestBytesPerSecond =
                tops.values().stream().mapToLong(rate -> rate).sum();
    }

    /** Whether a player that turns to one track has left the other. */
    public boolean areAlternatives(int track, int other) {
        return track != other && hasAlternatives(track) && ladderOf(track).equals(ladderOf(other));
    }

    public boolean hasAlternatives(int track) {
        return !ladderOf(track).equals(NONE) && sizes.getOrDefault(ladderOf(track), 0) > 1;
    }

    /** Whether a player will judge, by how fast this track comes, whether to go to another bit rate. */
    public boolean isAdaptive(int track) {
        return ladderOf(track).equals(MAIN) && mainRates.last() >= LEAST_STEP * mainRates.first();
    }

    /** How many times heavier the next rung is; 1 at the top. */
    public double stepUpFrom(int track) {
        int own = Math.max(1, bytesPerSecond(track));
        Integer next = isAdaptive(track) ? mainRates.higher((int) (LEAST_STEP * own)) : null;
        return next == null ? 1 : (double) next / own;
    }

    public int bytesPerSecond(int track) {
        return rungs.get(track).bytesPerSecond();
    }

    /** What a player takes at the top of every ladder. */
    public long heaviestBytesPerSecond() {
        return heaviestBytesPerSecond;
    }

    private String ladderOf(int track) {
        return rungs.get(track).ladder();
    }
}
