package dev.headwater.swarm.format;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A kind of amount as people write it, with its units: {@code 30s}, {@code 4mbit}, {@code 2GiB}. */
public enum Quantity {
    /** In milliseconds. */
    TIME("a time, such as 500ms, 30s, 10m or 1h"),
    /** In bytes a second. */
    RATE("a rate, such as 512kbit, 4mbit or 1gbit"),
    /** In bytes. */
    SIZE("a size, such as 500MB or 2GiB");

    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,15}(?:\\.\\d{1,9})?) ?([a-z/]*)");
    private static final double GREATEST = 1e15;

    private final String expected;

    Quantity(String expected) {
        this.expected = expected;
    }

    /** Reads an amount. Only zero may go without a unit, since a bare number could mean several things. */
    public long parse(String text) {
        Matcher amount = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!amount.matches()) {
            throw new FormatException("'" + text + "' is not " + expected);
        }
        double number = Double.parseDouble(amount.group(1));
        if (number == 0 && amount.group(2).isEmpty()) {
            return 0;
        }
        double scale = scaleOf(amount.group(2));
        if (scale == 0) {
            throw new FormatException("'" + text + "' is not " + expected);
        }
        if (number * scale > GREATEST) {
            throw new FormatException("'" + text + "' is too large");
        }
        return number == 0 ? 0 : Math.max(1, Math.round(number * scale));
    }

    private double scaleOf(String unit) {
        return switch (this) {
            case TIME -> millisIn(unit);
            case RATE -> bitsIn(unit) / 8;
            case SIZE -> bytesIn(unit);
        };
    }

    private static double millisIn(String unit) {
        return switch (unit) {
            case "ms" -> 1;
            case "s" -> 1e3;
            case "m", "min" -> 60e3;
            case "h" -> 3600e3;
            case "d" -> 86_400e3;
            default -> 0;
        };
    }

    private static double bitsIn(String unit) {
        return switch (unit) {
            case "bit", "bit/s" -> 1;
            case "kbit", "kbit/s" -> 1e3;
            case "mbit", "mbit/s" -> 1e6;
            case "gbit", "gbit/s" -> 1e9;
            default -> 0;
        };
    }

    private static double bytesIn(String unit) {
        return switch (unit) {
            case "b" -> 1;
            case "kb" -> 1e3;
            case "mb" -> 1e6;
            case "gb" -> 1e9;
            case "tb" -> 1e12;
            case "kib" -> 0x1p10;
            case "mib" -> 0x1p20;
            case "gib" -> 0x1p30;
            case "tib" -> 0x1p40;
            default -> 0;
        };
    }
}
