package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.scheduler.internal.audience.AudienceKey;
import dev.headwater.swarm.scheduler.internal.audience.TitleRates;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.function.IntUnaryOperator;

/**
 * A title as the scheduler sees it, for one audience. It is immutable and compared by identity, so requests share an
 * audience only if they are made with the same instance.
 */
public final class ScheduledTitle {
    private final AudienceKey audienceKey;

    /** {@code lengths} gives each piece's size in bytes. */
    public ScheduledTitle(Timeline timeline, int pieceCount, IntUnaryOperator lengths) {
        this(new TitleRates(timeline, pieceCount, lengths));
    }

    private ScheduledTitle(TitleRates rates) {
        this.audienceKey = new AudienceKey(rates);
    }

    /** The same title for peers that cannot reach this one's, such as tabs. They get their own audience and ledger. */
    public ScheduledTitle forAnotherAudience() {
        return new ScheduledTitle(rates());
    }

    /** How many viewers of the track with the highest bit rate an egress limit could carry. */
    public int streamsWithin(long egressLimit) {
        return (int) Math.min(Integer.MAX_VALUE, egressLimit / heaviestBytesPerSecond());
    }

    /** The average rate of the track with the highest bit rate. */
    public double heaviestBytesPerSecond() {
        return rates().highestBytesPerSecond();
    }

    public PieceTimes times() {
        return rates().times();
    }

    AudienceKey audienceKey() {
        return audienceKey;
    }

    TitleRates rates() {
        return audienceKey.title();
    }
}
