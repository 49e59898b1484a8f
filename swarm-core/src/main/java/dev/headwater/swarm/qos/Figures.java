package dev.headwater.swarm.qos;

import dev.headwater.swarm.engine.EngineStatus;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** An immutable set of quality-of-service counters, with a value for each {@link Figure}. */
@SuppressWarnings("EnumOrdinal") // The ordinals are never stored or sent.
public final class Figures {

    private static final Figure[] ALL = Figure.values();

    public static final Figures NONE = new Figures(new long[ALL.length]);

    private final long[] amounts;

    private Figures(long[] amounts) {
        this.amounts = amounts;
    }

    public static Figures of(ToLongFunction<Figure> amount) {
        long[] amounts = new long[ALL.length];
        for (Figure figure : ALL) {
            amounts[figure.ordinal()] = amount.applyAsLong(figure);
        }
        return new Figures(amounts);
    }

    /** The counters that an engine keeps, as totals since it started. */
    public static Figures of(EngineStatus engine) {
        return NONE.plus(Figure.QUERIES_SENT, engine.queriesSent())
                .plus(Figure.QUERIES_ANSWERED, engine.queriesAnswered())
                .plus(Figure.MISSING_REQUESTS, engine.missing().requests())
                .plus(Figure.MISSING_PIECES, engine.missing().pieces())
                .plus(Figure.MISSING_REFERRALS, engine.missing().referrals())
                .plus(Figure.MISSING_WAITS, engine.missing().waits());
    }

    public long get(Figure figure) {
        return amounts[figure.ordinal()];
    }

    public Figures plus(Figure figure, long amount) {
        long[] changed = amounts.clone();
        changed[figure.ordinal()] += amount;
        return new Figures(changed);
    }

    public Figures plus(Figures other) {
        return of(figure -> get(figure) + other.get(figure));
    }

    /** The increase of each counter since an earlier reading. */
    public Figures since(Figures earlier) {
        return of(figure -> Math.max(0, get(figure) - earlier.get(figure)));
    }

    /** These counters, each capped at what can plausibly happen in a period. */
    public Figures believableIn(long millis) {
        Figures capped = of(figure -> Math.min(get(figure), figure.mostIn(millis)));
        return capped.plus(Figure.LATE_PARTS, Math.min(0, capped.get(Figure.PARTS) - capped.get(Figure.LATE_PARTS)));
    }

    /** The shortest period for which all of these counters are plausible. */
    public long leastMillis() {
        return Arrays.stream(ALL)
                .mapToLong(figure -> figure.minMillisFor(get(figure)))
                .max()
                .orElse(0);
    }

    /** The share of parts that arrived in time, or empty if none has been needed. */
    public OptionalDouble continuity() {
        return get(Figure.PARTS) == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(1 - (double) get(Figure.LATE_PARTS) / (double) get(Figure.PARTS));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Figures figures && Arrays.equals(amounts, figures.amounts);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(amounts);
    }

    @Override
    public String toString() {
        return Arrays.toString(amounts);
    }
}
