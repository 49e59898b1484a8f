package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.internal.format.SourceLine;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** An element of a manifest. An attribute that is not of the type asked for is refused with the element's line. */
final class MpdElement {
    private static final Pattern INTEGER = Pattern.compile("[+-]?\\d{1,18}");
    private static final Pattern DURATION = Pattern.compile("P(?=.*\\d)(?:(\\d{1,9})Y)?(?:(\\d{1,9})M)?(?:(\\d{1,9})D)?"
            + "(?:T(?:(\\d{1,9})H)?(?:(\\d{1,9})M)?(?:(\\d{1,12}(?:\\.\\d*)?|\\.\\d+)S)?)?");
    private static final List<Integer> SECONDS_PER_UNIT = List.of(365 * 86_400, 30 * 86_400, 86_400, 3_600, 60, 1);

    private final MpdTree tree;
    private final int index;
    /** A cache, because every representation that inherits a SegmentList asks for the same children. */
    private final Map<String, int[]> childrenByName = new HashMap<>();

    MpdElement(MpdTree tree, int index) {
        this.tree = tree;
        this.index = index;
    }

    SourceLine place() {
        return tree.placeOf(index);
    }

    String name() {
        return tree.nameOf(index);
    }

    String text() {
        return attribute(MpdTree.TEXT).orElse("");
    }

    /** Returns the children with a name. The list is a view, which creates each child's object on demand. */
    List<MpdElement> children(String wanted) {
        int[] found = childrenByName.computeIfAbsent(wanted, name -> tree.childrenOf(index, name));
        return new AbstractList<>() {
            @Override
            public MpdElement get(int position) {
                return new MpdElement(tree, found[position]);
            }

            @Override
            public int size() {
                return found.length;
            }
        };
    }

    Optional<String> attribute(String wanted) {
        return tree.valueOf(index, wanted);
    }

    OptionalLong number(String wanted, long min) {
        String value = attribute(wanted).orElse(null);
        if (value == null) {
            return OptionalLong.empty();
        }
        if (!INTEGER.matcher(value).matches() || Long.parseLong(value) < min) {
            throw place().error(
                            name() + "'s " + wanted + " must be a whole number from " + min + ", of 18 digits at most");
        }
        return OptionalLong.of(Long.parseLong(value));
    }

    /** Parses an attribute of the type xs:duration. */
    OptionalDouble seconds(String wanted) {
        String value = attribute(wanted).orElse(null);
        if (value == null) {
            return OptionalDouble.empty();
        }
        Matcher parts = DURATION.matcher(value);
        if (!parts.matches()) {
            throw place().error(name() + "'s " + wanted + " must be a duration such as PT1M30.5S");
        }
        return OptionalDouble.of(IntStream.range(0, SECONDS_PER_UNIT.size())
                .filter(unit -> parts.group(unit + 1) != null)
                .mapToDouble(unit -> Double.parseDouble(parts.group(unit + 1)) * SECONDS_PER_UNIT.get(unit))
                .sum());
    }
}
