package dev.headwater.loadtest.result;

import static java.util.Objects.requireNonNull;

import dev.headwater.simulator.result.Metric;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Spelling;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A threshold on one figure of the results, such as {@code offload>=0.9}. */
public record Requirement(String field, String comparison, double bound) {

    private static final Pattern FORM = Pattern.compile(
            "\\s*(\\w{1,40})\\s*(>=|<=|==?|>|<)\\s*(-?(?:\\d{1,15}(?:\\.\\d{0,15})?|\\.\\d{1,15}))\\s*(%?)\\s*");
    private static final Map<String, ToDoubleFunction<Recording>> FIGURES = figures();

    /** Parses a requirement. A share may also be written as a percentage, such as {@code offload>=90%}. */
    public static Requirement parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new FormatException(
                    "'" + text + "' is not a requirement such as 'offload>=0.9'; quote it, or the shell takes the >");
        }
        if (!FIGURES.containsKey(parts.group(1))) {
            throw Spelling.unknownAmong(parts.group(1), "a figure", FIGURES.keySet());
        }
        return new Requirement(
                parts.group(1),
                parts.group(2).equals("==") ? "=" : parts.group(2),
                new BigDecimal(parts.group(3))
                        .movePointLeft(parts.group(4).isEmpty() ? 0 : 2)
                        .doubleValue());
    }

    public double valueIn(Recording recording) {
        return requireNonNull(FIGURES.get(field)).applyAsDouble(recording);
    }

    public boolean isMetBy(Recording recording) {
        double value = valueIn(recording);
        return (value > bound && comparison.contains(">"))
                || (value < bound && comparison.contains("<"))
                || (value == bound && comparison.contains("="));
    }

    @Override
    public String toString() {
        return field
                + comparison
                + BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
    }

    private static Map<String, ToDoubleFunction<Recording>> figures() {
        Map<String, ToDoubleFunction<Recording>> figures = new LinkedHashMap<>();
        Stream.of(Metric.values())
                .filter(metric -> metric != Metric.HIT_RATE)
                .forEach(metric -> figures.put(metric.field(), recording -> metric.of(recording.run())));
        figures.put("failedRequests", recording -> (double) recording.failedRequests());
        return figures;
    }
}
