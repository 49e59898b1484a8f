package dev.headwater.simulator.experiment;

import dev.headwater.swarm.format.FormatException;
import java.util.Arrays;
import java.util.List;

/** One key of a scenario, and the values to try for it. */
public record Sweep(String key, List<String> values) {
    /** Reads {@code KEY=VALUE,VALUE}. */
    public static Sweep parse(String text) {
        String[] sides = text.split("=", 2);
        List<String> values = sides.length < 2
                ? List.of()
                : Arrays.stream(sides[1].split(",", -1))
                        .map(String::strip)
                        .distinct()
                        .toList();
        if (values.isEmpty() || values.contains("")) {
            throw new FormatException("'" + text + "' is not a sweep, such as peers=50,100,500");
        }
        return new Sweep(sides[0].strip(), values);
    }
}
