package dev.headwater.server.media;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The SegmentTemplate, SegmentList and SegmentBase elements that apply to a representation, nearest first. Each of
 * their attributes and children is inherited by itself.
 */
record Addressing(List<XmlElement> elements) {
    static final Addressing NONE = new Addressing(List.of());

    private static final List<String> NAMES = List.of("SegmentTemplate", "SegmentList", "SegmentBase");

    /** As it stands inside a period, an adaptation set or a representation. */
    Addressing within(XmlElement level) {
        Stream<XmlElement> own =
                NAMES.stream().flatMap(name -> level.children(name).stream().limit(1));
        return new Addressing(Stream.concat(own, elements.stream()).toList());
    }

    /** The nearest element that has an attribute. */
    Optional<XmlElement> having(String attribute) {
        return elements.stream()
                .filter(element -> element.attribute(attribute).isPresent())
                .findFirst();
    }

    long number(String attribute, long least, long fallback) {
        return having(attribute)
                .map(element -> element.number(attribute, least).orElseThrow())
                .orElse(fallback);
    }

    List<XmlElement> children(String name) {
        return elements.stream()
                .map(element -> element.children(name))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    double ticksPerSecond() {
        return (double) number("timescale", 1, 1);
    }

    /** The media's clock at the start of the period. */
    long firstTick() {
        return number("presentationTimeOffset", 0, 0);
    }
}
