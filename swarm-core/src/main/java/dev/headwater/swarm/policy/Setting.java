package dev.headwater.swarm.policy;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Quantity;
import dev.headwater.swarm.format.Spelling;
import dev.headwater.swarm.format.internal.Labels;
import java.util.Arrays;
import java.util.List;

/**
 * A tunable parameter of the engine or the scheduler, with its default and its bounds. Times are in milliseconds. A
 * constant's name, in lower case and with hyphens, is the key that operators write.
 */
public enum Setting {
    MAX_NEIGHBOURS(Kind.COUNT, 30, 1, 200),
    UPLOAD_SLOTS(Kind.COUNT, 4, 0, 200),
    RECHOKE_INTERVAL(Kind.TIME, 10_000, 100, 600_000),
    PRIORITY_SHARE(Kind.NUMBER, 0.08, 0, 1),
    PRIORITY_CHANCE(Kind.NUMBER, 0.8, 0, 1),
    PRIORITY_ADAPTS(Kind.FLAG, 0, 0, 1),
    PRIORITY_RANDOM_TIES(Kind.FLAG, 0, 0, 1),
    LOOK_AHEAD(Kind.TIME, 600_000, 0, 86_400_000),
    RESCUE_MARGIN(Kind.TIME, 1_000, 0, 60_000),
    READER_PATIENCE(Kind.TIME, 5_000, 0, 600_000),
    CPA_TTL(Kind.COUNT, 1, 0, 4),
    CPA_INTERVAL(Kind.TIME, 30_000, 100, 3_600_000),
    CPA_REFRESH(Kind.TIME, 120_000, 100, 3_600_000),
    SMPR_THRESHOLD(Kind.NUMBER, 0.8, 0, 1_000),
    SMPR_HYSTERESIS(Kind.NUMBER, 0.1, 0, 0.9),
    SMPR_TRACKER_COUNT(Kind.FLAG, 0, 0, 1),
    SMPR_WANTED_PIECES(Kind.FLAG, 0, 0, 1),
    ZIPF_EXPONENT(Kind.NUMBER, 1.25, 0, 20),
    SEGMENT_PIECES(Kind.COUNT, 5, 1, 1_000),
    WINDOW_PIECES(Kind.COUNT, 20, 1, 10_000),
    SUBSTREAMS(Kind.COUNT, 4, 1, 100),
    FLASH_CROWD_THRESHOLD(Kind.NUMBER, 0.5, 0, 1),
    REPLICATION_FACTOR(Kind.NUMBER_OR_BOUND, Setting.GREATEST, 0, 1),
    PREFETCH_PER_PEER(Kind.TIME, 10_000, 0, 86_400_000),
    LEDGER(Kind.FLAG, 1, 0, 1),
    NEAR_PEERS(Kind.FLAG, 1, 0, 1),
    NEEDY_FIRST(Kind.FLAG, 1, 0, 1),
    SOON_AND_RARE(Kind.FLAG, 1, 0, 1),
    WATCH_DEADLINES(Kind.FLAG, 1, 0, 1),
    CAUTIOUS_START(Kind.FLAG, 1, 0, 1),
    PLAIN_LINKS(Kind.FLAG, 1, 0, 1);

    /** Stands for the word "greatest", which asks for an upper bound that is computed when it is needed. */
    public static final double GREATEST = -1;
    /** Stands for the word "least", which asks for the lower bound in the same way. */
    public static final double LEAST = -2;

    private enum Kind {
        COUNT,
        NUMBER,
        NUMBER_OR_BOUND,
        TIME,
        FLAG
    }

    private final Kind kind;
    private final double defaultValue;
    private final double min;
    private final double max;

    Setting(Kind kind, double defaultValue, double min, double max) {
        this.kind = kind;
        this.defaultValue = defaultValue;
        this.min = min;
        this.max = max;
    }

    public static Setting named(String key) {
        return Arrays.stream(values())
                .filter(setting -> setting.key().equals(key))
                .findFirst()
                .orElseThrow(() -> Spelling.unknown(key, "a setting", keys()));
    }

    public static List<String> keys() {
        return Arrays.stream(values()).map(Setting::key).toList();
    }

    public String key() {
        return Labels.of(this);
    }

    /** Reads a value as people write it. */
    public double parse(String text) {
        try {
            return checked(
                    switch (kind) {
                        case COUNT -> Integer.parseInt(text);
                        case NUMBER -> Double.parseDouble(text);
                        case NUMBER_OR_BOUND -> parseNumberOrBound(text);
                        case TIME -> (double) Quantity.TIME.parse(text);
                        case FLAG -> List.of("false", "true").indexOf(text);
                    });
        } catch (NumberFormatException | FormatException e) {
            throw new FormatException(rule() + ", not '" + text + "'", e);
        }
    }

    private static double parseNumberOrBound(String text) {
        return switch (text) {
            case "greatest" -> GREATEST;
            case "least" -> LEAST;
            default -> text.startsWith("-") ? Double.NaN : Double.parseDouble(text);
        };
    }

    /** Writes a value so that {@link #parse} reads it back. */
    public String format(double value) {
        long whole = (long) value;
        String number = whole == value ? Long.toString(whole) : Double.toString(value);
        return switch (kind) {
            case COUNT, NUMBER -> number;
            case NUMBER_OR_BOUND -> value == GREATEST ? "greatest" : value == LEAST ? "least" : number;
            case TIME -> whole % 1000 == 0 ? whole / 1000 + "s" : whole + "ms";
            case FLAG -> Boolean.toString(value != 0);
        };
    }

    double defaultValue() {
        return defaultValue;
    }

    double checked(double value) {
        boolean isBound = kind == Kind.NUMBER_OR_BOUND && (value == GREATEST || value == LEAST);
        if (isBound || (value >= min && value <= max)) {
            return value;
        }
        // The message leaves out the bounds, because the code that formats a fraction would make the browser module a
        // tenth larger.
        throw new FormatException(key() + " is out of its range");
    }

    private String rule() {
        String range = " from " + format(min) + " to " + format(max);
        return key() + " must be "
                + switch (kind) {
                    case COUNT -> "a whole number" + range;
                    case NUMBER -> "a number" + range;
                    case NUMBER_OR_BOUND -> "greatest, least or a number" + range;
                    case TIME -> "a time" + range;
                    case FLAG -> "true or false";
                };
    }
}
