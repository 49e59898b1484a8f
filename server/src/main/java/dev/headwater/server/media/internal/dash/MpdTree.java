package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.server.media.internal.format.SourceLine;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The parts of a DASH manifest that name or time its segments. A manifest may have a million elements, so they are not
 * objects: each is four numbers in one array, in document order, and all of their values share one run of text.
 */
final class MpdTree {
    /** Stands for an element's text among the names of its values. */
    static final String TEXT = "#text";

    private static final Set<String> ADDRESSING_CHILDREN =
            Set.of("SegmentTimeline", "SegmentURL", "Initialization", "RepresentationIndex", "BitstreamSwitching");
    /** For each element, the children that are kept. */
    private static final Map<String, Set<String>> CHILDREN = Map.of(
            "MPD", Set.of("BaseURL", "Period"),
            "Period", Set.of("BaseURL", "SegmentTemplate", "SegmentList", "SegmentBase", "AdaptationSet"),
            "AdaptationSet", Set.of("BaseURL", "SegmentTemplate", "SegmentList", "SegmentBase", "Representation"),
            "Representation", Set.of("BaseURL", "SegmentTemplate", "SegmentList", "SegmentBase"),
            "SegmentTemplate", ADDRESSING_CHILDREN,
            "SegmentList", ADDRESSING_CHILDREN,
            "SegmentBase", ADDRESSING_CHILDREN,
            "SegmentTimeline", Set.of("S"));

    private static final List<String> ELEMENTS =
            CHILDREN.values().stream().flatMap(Set::stream).distinct().toList();
    private static final List<String> URLS =
            List.of(TEXT, "media", "initialization", "index", "sourceURL", "xlink:href");
    /** The values that are kept: the URLs, and then the numbers, times and names. */
    private static final List<String> VALUES = List.of((String.join(" ", URLS)
                    + " t d r n mediaRange range indexRange id bandwidth lang contentType mimeType type start duration"
                    + " mediaPresentationDuration timescale presentationTimeOffset startNumber endNumber")
            .split(" "));

    private static final int LINE = 0;
    private static final int NAME = 1;
    private static final int FIRST_VALUE = 2;
    /** The index of the first element that is not inside this one. */
    private static final int END = 3;

    private static final int FIELDS = 4;

    private final String path;
    private final String rootName;
    /** Each value is a character for its place in {@link #VALUES}, two for its length, and then its text. */
    private final StringBuilder values;

    private int[] elements = new int[64 * FIELDS];
    private int size;

    /** The values are shorter than the file, so room for {@code fileLength} characters never has to grow. */
    MpdTree(String path, String rootName, int fileLength) {
        this.path = path;
        this.rootName = rootName;
        this.values = new StringBuilder(fileLength);
    }

    static boolean keepsChild(String parent, String child) {
        return CHILDREN.getOrDefault(parent, Set.of()).contains(child);
    }

    /** Adds an element inside those that are open, and returns its index. */
    int open(String name, int line) {
        if (elements.length == size * FIELDS) {
            elements = Arrays.copyOf(elements, 2 * elements.length);
        }
        elements[size * FIELDS + LINE] = line;
        elements[size * FIELDS + NAME] = ELEMENTS.indexOf(name);
        elements[size * FIELDS + FIRST_VALUE] = values.length();
        return size++;
    }

    void close(int element) {
        elements[element * FIELDS + END] = size;
    }

    /** Stores an attribute or the text of the newest element, unless it is one that no reader asks for. */
    void put(String name, String value) {
        int key = VALUES.indexOf(name);
        if (key < 0) {
            return;
        }
        boolean isUrl = key < URLS.size();
        // The content of a data URL is never read, and may be a whole file of subtitles.
        String kept = isUrl && value.regionMatches(true, 0, "data:", 0, 5) ? "data:" : value;
        int limit = isUrl ? ParseLimits.MAX_URL_LENGTH : ParseLimits.MAX_ATTRIBUTE_LENGTH;
        if (kept.length() > limit) {
            throw placeOf(size - 1)
                    .error(nameOf(size - 1) + "'s " + (name.equals(TEXT) ? "text" : name) + " may have " + limit
                            + " characters at most");
        }
        // Characters below 256 take one byte each in a StringBuilder.
        values.append((char) key)
                .append((char) (kept.length() >> 8))
                .append((char) (kept.length() & 0xff))
                .append(kept);
    }

    Optional<String> valueOf(int element, String name) {
        int key = VALUES.indexOf(name);
        if (key < 0) {
            throw new IllegalArgumentException(name + " is not among the values that are kept");
        }
        int end = element + 1 < size ? elements[(element + 1) * FIELDS + FIRST_VALUE] : values.length();
        int at = elements[element * FIELDS + FIRST_VALUE];
        while (at < end) {
            int next = at + 3 + (values.charAt(at + 1) << 8 | values.charAt(at + 2));
            if (values.charAt(at) == key) {
                return Optional.of(values.substring(at + 3, next));
            }
            at = next;
        }
        return Optional.empty();
    }

    int[] childrenOf(int element, String name) {
        int wanted = ELEMENTS.indexOf(name);
        if (wanted < 0) {
            throw new IllegalArgumentException(name + " is not among the elements that are kept");
        }
        return IntStream.iterate(element + 1, child -> child < endOf(element), this::endOf)
                .filter(child -> elements[child * FIELDS + NAME] == wanted)
                .toArray();
    }

    String nameOf(int element) {
        return element == 0 ? rootName : ELEMENTS.get(elements[element * FIELDS + NAME]);
    }

    SourceLine placeOf(int element) {
        return new SourceLine(path, elements[element * FIELDS + LINE]);
    }

    private int endOf(int element) {
        return elements[element * FIELDS + END];
    }
}
