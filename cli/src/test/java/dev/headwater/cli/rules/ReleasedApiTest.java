package dev.headwater.cli.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * Compares the public Java API with that of the last release. The API is every public type that is shipped, outside the
 * packages named {@code internal}. The release's jars are in no repository, so a {@link ReleaseFile} stands in for
 * them.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ReleasedApiTest {
    private static final String INDENT = "  ";

    private final SortedMap<String, TypeSignature> current = new TreeMap<>();
    private Map<String, TypeSignature> released;
    private List<String> addedOnPurpose;

    @BeforeAll
    void read() throws IOException {
        Product.CLASSES.stream()
                .filter(type -> TypeSignature.isVisible(type) && !Product.isInternal(type.getPackageName()))
                .filter(type -> !type.getPackageName().startsWith("dev.headwater.bench"))
                .forEach(type -> current.put(type.getName(), TypeSignature.of(type)));
        released = parse(new ReleaseFile("released-types.txt").read(format(current)));
        addedOnPurpose = new ReleaseFile("added-types.txt").read(List.of());
    }

    @Test
    void codeWrittenAgainstTheReleaseStillCompilesAndLinks() {
        List<String> breaks = new ArrayList<>();
        released.forEach((name, signature) -> {
            if (current.containsKey(name)) {
                signature.breaksIn(current.get(name)).forEach(change -> breaks.add(name + " " + change));
            } else {
                breaks.add(name + " is gone, or is no longer public");
            }
        });

        assertThat(released).isNotEmpty();
        assertThat(String.join("\n", breaks))
                .as("changes that break the released API")
                .isEmpty();
    }

    @Test
    void noTypeBecomesPublicByAccident() {
        Set<String> added = new TreeSet<>(current.keySet());
        added.removeAll(released.keySet());

        assertThat(added)
                .as("new public types: move each under an internal package, or list it in config/api/added-types.txt")
                .containsExactlyInAnyOrderElementsOf(addedOnPurpose);
    }

    private static List<String> format(SortedMap<String, TypeSignature> types) {
        List<String> lines = new ArrayList<>();
        types.forEach((name, signature) -> {
            lines.add(name);
            signature.lines().forEach(line -> lines.add(INDENT + line));
        });
        return lines;
    }

    private static Map<String, TypeSignature> parse(List<String> lines) {
        Map<String, TypeSignature> types = new TreeMap<>();
        SortedSet<String> linesOfType = new TreeSet<>();
        for (String line : lines) {
            if (line.startsWith(INDENT)) {
                linesOfType.add(line.strip());
            } else {
                linesOfType = new TreeSet<>();
                types.put(line, new TypeSignature(linesOfType));
            }
        }
        return types;
    }
}
