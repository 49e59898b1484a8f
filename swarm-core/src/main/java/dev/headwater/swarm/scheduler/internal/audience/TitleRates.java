package dev.headwater.swarm.scheduler.internal.audience;

import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** A title's piece times, piece lengths and bit rates. It is immutable, and rates are in bytes a second. */
public final class TitleRates {
    private final PieceTimes times;
    private final IntUnaryOperator pieceLengths;
    private final double[] bytesPerSecondByTrack;
    private final double meanBytesPerSecond;
    private final double highestBytesPerSecond;

    public TitleRates(Timeline timeline, int pieceCount, IntUnaryOperator pieceLengths) {
        double seconds = Math.max(1, timeline.durationMillis()) / 1000.0;
        this.times = new PieceTimes(timeline, pieceCount);
        this.pieceLengths = pieceLengths;
        this.bytesPerSecondByTrack = timeline.tracks().stream()
                .mapToDouble(track -> track.cues().stream()
                                .mapToLong(cue -> pieceLengths.applyAsInt(cue.piece()))
                                .sum()
                        / seconds)
                .toArray();
        this.highestBytesPerSecond =
                Math.max(1, Arrays.stream(bytesPerSecondByTrack).max().orElse(0));
        this.meanBytesPerSecond =
                Math.max(1, Arrays.stream(bytesPerSecondByTrack).average().orElse(0));
    }

    public PieceTimes times() {
        return times;
    }

    public int lengthOf(int piece) {
        return pieceLengths.applyAsInt(piece);
    }

    /** The playback rate of the piece's track. A piece of no track, such as a playlist, gets the mean of all tracks. */
    public double bytesPerSecond(int piece) {
        return times.isTimed(piece) ? bytesPerSecondByTrack[times.trackOf(piece)] : meanBytesPerSecond;
    }

    public double highestBytesPerSecond() {
        return highestBytesPerSecond;
    }
}
