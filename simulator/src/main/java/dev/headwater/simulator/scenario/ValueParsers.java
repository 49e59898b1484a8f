package dev.headwater.simulator.scenario;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Quantity;
import dev.headwater.swarm.format.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parsers for a scenario's values. Each throws a {@link FormatException} that says what a valid value looks like. */
final class ValueParsers {
    /** The number that {@link #wordOr} returns for its special word, such as "none". */
    static final double WORD = -1;

    private static final Pattern NUMBER = Pattern.compile("(\\d{1,12}(?:\\.\\d{0,12})?|\\.\\d{1,12}) ?(%?)");
    private static final Pattern FREQUENCY = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,6})?) ?/ ?(s|min|h)");

    private ValueParsers() {}

    static ToDoubleFunction<String> whole(int least, int greatest) {
        return text -> within(
                text.matches("\\d{1,12}") ? Long.parseLong(text) : Double.NaN,
                least,
                greatest,
                text,
                "a whole number from " + least + " to " + greatest);
    }

    static ToDoubleFunction<String> number(int least, int greatest) {
        return text -> within(decimal(text), least, greatest, text, "a number from " + least + " to " + greatest);
    }

    static ToDoubleFunction<String> share() {
        return text -> within(decimal(text), 0, 1, text, "a share from 0 to 1, such as 0.3 or 30%");
    }

    static ToDoubleFunction<String> amount(Quantity kind, String least, String greatest) {
        return text -> within(
                (double) kind.parse(text),
                (double) kind.parse(least),
                (double) kind.parse(greatest),
                text,
                "from " + least + " to " + greatest);
    }

    static ToDoubleFunction<String> rateOrZero() {
        ToDoubleFunction<String> rate = amount(Quantity.RATE, "8kbit", "1000gbit");
        return text -> Quantity.RATE.parse(text) == 0 ? 0 : rate.applyAsDouble(text);
    }

    /** Parses one of the choices' names, and returns its index. */
    static ToDoubleFunction<String> oneOf(List<?> choices) {
        List<String> words = choices.stream()
                .map(choice -> choice.toString().toLowerCase(Locale.ROOT))
                .toList();
        return text -> {
            int index = words.indexOf(text.toLowerCase(Locale.ROOT));
            if (index < 0) {
                throw Spelling.unknownAmong(text, "one of its values", words);
            }
            return index;
        };
    }

    static ToDoubleFunction<String> wordOr(String word, ToDoubleFunction<String> otherwise) {
        return text -> {
            try {
                return text.equalsIgnoreCase(word) ? WORD : otherwise.applyAsDouble(text);
            } catch (FormatException e) {
                throw new FormatException(e.getMessage() + ", nor '" + word + "'", e);
            }
        };
    }

    /** Parses a frequency such as {@code 6/min}, and returns events a second. */
    static double frequency(String text) {
        Matcher parts = FREQUENCY.matcher(text);
        double perSecond = Double.NaN;
        if (parts.matches()) {
            int seconds = switch (parts.group(2)) {
                case "s" -> 1;
                case "min" -> 60;
                default -> 3600;
            };
            perSecond = Double.parseDouble(parts.group(1)) / seconds;
        }
        return within(perSecond, 1 / 3600.0, 1e6, text, "a frequency of 1/h or more, such as 5/s or 6/min");
    }

    private static double decimal(String text) {
        Matcher parts = NUMBER.matcher(text);
        return parts.matches()
                ? Double.parseDouble(parts.group(1)) / (parts.group(2).isEmpty() ? 1 : 100)
                : Double.NaN;
    }

    private static double within(double value, double least, double greatest, String text, String expected) {
        if (value >= least && value <= greatest) {
            return value;
        }
        throw new FormatException("'" + text + "' is not " + expected);
    }
}
