package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** What the scheduler needs to know of a title. It never changes; two of them are the same title only if identical. */
public final class ScheduledTitle {
    private final PieceTimes times;
    private final IntUnaryOperator lengths;
    private final double[] bytesPerSecond;
    private final double meanBytesPerSecond;
    private final double heaviestBytesPerSecond;

    /** {@code lengths} gives each piece's bytes. */
    public ScheduledTitle(Timeline timeline, int pieceCount, IntUnaryOperator lengths) {
        double seconds = Math.max(1, timeline.durationMillis()) / 1000.0;
        this.times = new PieceTimes(timeline, pieceCount);
        this.lengths = lengths;
        this.bytesPerSecond = timeline.tracks().stream()
                .mapToDouble(track -> track.cues().stream()
                                .mapToLong(cue -> lengths.applyAsInt(cue.piece()))
                                .sum()
                        / seconds)
                .toArray();
        this.heaviestBytesPerSecond =
                Math.max(1, Arrays.stream(bytesPerSecond).max().orElse(0));
        this.meanBytesPerSecond =
                Math.max(1, Arrays.stream(bytesPerSecond).average().orElse(0));
    }

    private ScheduledTitle(ScheduledTitle other) {
        this.times = other.times;
        this.lengths = other.lengths;
        this.bytesPerSecond = other.bytesPerSecond;
        this.heaviestBytesPerSecond = other.heaviestBytesPerSecond;
        this.meanBytesPerSecond = other.meanBytesPerSecond;
    }

    /** The same title for peers that cannot reach this one's. They get an audience and a ledger of their own. */
    public ScheduledTitle forAnotherAudience() {
        return new ScheduledTitle(this);
    }

    /** How many viewers of the heaviest track an egress limit could carry. */
    public int streamsWithin(long egressLimit) {
        return (int) Math.min(Integer.MAX_VALUE, egressLimit / heaviestBytesPerSecond());
    }

    public double heaviestBytesPerSecond() {
        return heaviestBytesPerSecond;
    }

    /** The playback rate of the piece's track. */
    double bytesPerSecond(int piece) {
        return times.isTimed(piece) ? bytesPerSecond[times.trackOf(piece)] : meanBytesPerSecond;
    }

    int lengthOf(int piece) {
        return lengths.applyAsInt(piece);
    }

    public PieceTimes times() {
        return times;
    }
}
