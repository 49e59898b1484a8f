package dev.headwater.server.media.internal.dash;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The SegmentTemplate, SegmentList and SegmentBase elements that apply to a representation, nearest first. Each
 * attribute and each kind of child is inherited separately.
 */
record SegmentAddressing(List<MpdElement> elements) {
    static final SegmentAddressing NONE = new SegmentAddressing(List.of());

    private static final List<String> NAMES = List.of("SegmentTemplate", "SegmentList", "SegmentBase");

    /** Returns the addressing that applies inside a period, an adaptation set or a representation. */
    SegmentAddressing within(MpdElement level) {
        Stream<MpdElement> own =
                NAMES.stream().flatMap(name -> level.children(name).stream().limit(1));
        return new SegmentAddressing(Stream.concat(own, elements.stream()).toList());
    }

    /** The nearest element that has an attribute. */
    Optional<MpdElement> having(String attribute) {
        return elements.stream()
                .filter(element -> element.attribute(attribute).isPresent())
                .findFirst();
    }

    long number(String attribute, long min, long fallback) {
        return having(attribute)
                .map(element -> element.number(attribute, min).orElseThrow())
                .orElse(fallback);
    }

    List<MpdElement> children(String name) {
        return elements.stream()
                .map(element -> element.children(name))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    double ticksPerSecond() {
        return (double) number("timescale", 1, 1);
    }

    /** Returns the media timestamp at which the period starts. */
    long firstTick() {
        return number("presentationTimeOffset", 0, 0);
    }
}
