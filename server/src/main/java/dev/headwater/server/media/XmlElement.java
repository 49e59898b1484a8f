package dev.headwater.server.media;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** An element of a manifest. An attribute that is not of the type asked for is refused with the element's line. */
record XmlElement(Place place, String name, Map<String, String> attributes, List<XmlElement> children, String text) {
    private static final Pattern INTEGER = Pattern.compile("[+-]?\\d{1,18}");
    private static final Pattern DURATION = Pattern.compile("P(?=.*\\d)(?:(\\d{1,9})Y)?(?:(\\d{1,9})M)?(?:(\\d{1,9})D)?"
            + "(?:T(?:(\\d{1,9})H)?(?:(\\d{1,9})M)?(?:(\\d{1,12}(?:\\.\\d*)?|\\.\\d+)S)?)?");
    private static final List<Integer> SECONDS_PER_UNIT = List.of(365 * 86_400, 30 * 86_400, 86_400, 3_600, 60, 1);

    List<XmlElement> children(String wanted) {
        return children.stream().filter(child -> child.name.equals(wanted)).toList();
    }

    Optional<String> attribute(String wanted) {
        return Optional.ofNullable(attributes.get(wanted));
    }

    OptionalLong number(String wanted, long least) {
        String value = attributes.get(wanted);
        if (value == null) {
            return OptionalLong.empty();
        }
        if (!INTEGER.matcher(value).matches() || Long.parseLong(value) < least) {
            throw place.fault(
                    name + "'s " + wanted + " must be a whole number from " + least + ", of 18 digits at most");
        }
        return OptionalLong.of(Long.parseLong(value));
    }

    /** An xs:duration. */
    OptionalDouble seconds(String wanted) {
        String value = attributes.get(wanted);
        if (value == null) {
            return OptionalDouble.empty();
        }
        Matcher parts = DURATION.matcher(value);
        if (!parts.matches()) {
            throw place.fault(name + "'s " + wanted + " must be a duration such as PT1M30.5S");
        }
        return OptionalDouble.of(IntStream.range(0, SECONDS_PER_UNIT.size())
                .filter(unit -> parts.group(unit + 1) != null)
                .mapToDouble(unit -> Double.parseDouble(parts.group(unit + 1)) * SECONDS_PER_UNIT.get(unit))
                .sum());
    }
}
