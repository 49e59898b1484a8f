package dev.headwater.simulator.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Spelling;
import dev.headwater.swarm.policy.Setting;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads a scenario's YAML. It is parsed into nodes and never into objects, so that every error can give its line. */
final class ScenarioFile {
    static final int MAX_BYTES = 64 << 10;

    private static final String VERSION = "1";
    /** What a space often becomes in text that is copied from a web page. */
    private static final char NO_BREAK_SPACE = 0xa0;

    private static final List<String> HEADER_KEYS = List.of("version", "extends", "description");

    private final String source;
    private final Set<String> seen = new HashSet<>();
    private Draft draft;

    private ScenarioFile(String source, String name) {
        this.source = source;
        this.draft = new Draft(name);
    }

    /** Reads a file's content. {@code source} is the file's name in error messages. */
    static Draft read(String source, String name, byte[] content) {
        if (content.length > MAX_BYTES) {
            throw new FormatException(source + ": a scenario may have 64 KiB at most");
        }
        return new ScenarioFile(source, name).read(content);
    }

    private Draft read(byte[] content) {
        if (!(compose(content) instanceof MappingNode top)) {
            throw new FormatException(source + ": a scenario is a list of keys and values, such as 'peers: 100'");
        }
        // These keys are read first: the version decides what the others mean, and they override the scenario that is
        // extended.
        for (String headerKey : HEADER_KEYS) {
            top.getValue().stream()
                    .filter(entry -> keyOf(entry).equals(headerKey))
                    .forEach(entry -> readEntry("", entry));
        }
        top.getValue().stream()
                .filter(entry -> !HEADER_KEYS.contains(keyOf(entry)))
                .forEach(entry -> readEntry("", entry));
        return draft;
    }

    private @Nullable Node compose(byte[] content) {
        LoaderOptions options = new LoaderOptions();
        options.setNestingDepthLimit(8);
        try {
            return new Yaml(options).compose(new StringReader(decode(content).replace(NO_BREAK_SPACE, ' ')));
        } catch (MarkedYAMLException e) {
            int line = Objects.requireNonNullElse(e.getProblemMark(), e.getContextMark())
                            .getLine()
                    + 1;
            throw new FormatException(source + ", line " + line + ": this is not YAML: " + e.getProblem(), e);
        } catch (YAMLException | IllegalArgumentException e) {
            throw new FormatException(source + ": this is not YAML: " + e.getMessage(), e);
        }
    }

    /**
     * Decodes UTF-8, or what Windows tools write: UTF-16, or a code page. A wrong guess at the code page can only
     * affect comments and descriptions.
     */
    private static String decode(byte[] content) {
        boolean utf16 = content.length > 1 && (content[0] & 0xfe) == 0xfe && (content[0] ^ content[1]) == 1;
        try {
            return (utf16 ? StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(content))
                    .toString();
        } catch (CharacterCodingException e) {
            return new String(content, Charset.forName("windows-1252"));
        }
    }

    private void readEntry(String parent, NodeTuple entry) {
        String path = parent + keyOf(entry);
        Node value = entry.getValueNode();
        boolean isGroup = parent.equals(Draft.GROUPS);
        boolean isSection =
                isGroup || path.equals("groups") || draft.paths().stream().anyMatch(key -> key.startsWith(path + "."));
        withLineNumber(entry.getKeyNode(), () -> {
            if (!seen.add(path)) {
                throw new FormatException("'" + path + "' is given twice");
            }
            if (isGroup) {
                draft = draft.withGroup(keyOf(entry));
            } else if (!isSection) {
                set(path, value);
            }
            if (isSection && !(value instanceof MappingNode) && !value.getTag().equals(Tag.NULL)) {
                throw new FormatException("'" + path + "' takes keys under it, and no value of its own");
            }
        });
        if (isSection && value instanceof MappingNode section) {
            section.getValue().forEach(inner -> readEntry(path + ".", inner));
        }
    }

    private void set(String path, Node value) {
        List<String> valid = new ArrayList<>(draft.paths());
        valid.addAll(HEADER_KEYS);
        if (!valid.contains(path) && !Setting.keys().contains(path)) {
            throw Spelling.unknown(path, "a key", value instanceof MappingNode ? sectionsOf(valid) : valid);
        }
        if (!(value instanceof ScalarNode scalar) || (scalar.getValue().isBlank() && !path.equals("description"))) {
            throw new FormatException("'" + path + "' needs one value");
        }
        String text = scalar.getValue().strip();
        switch (path) {
            case "version" -> {
                if (!text.equals(VERSION)) {
                    throw new FormatException(
                            "this Headwater reads scenarios of version " + VERSION + ", not '" + text + "'");
                }
            }
            case "extends" -> draft = Scenarios.builtIn(text).renamed(draft.name());
            case "description" -> draft = draft.described(text);
            default -> draft = draft.with(path, text);
        }
    }

    private static List<String> sectionsOf(List<String> paths) {
        return Stream.concat(
                        Stream.of("groups"),
                        paths.stream()
                                .filter(path -> path.contains("."))
                                .map(path -> path.substring(0, path.indexOf('.'))))
                .distinct()
                .toList();
    }

    private String keyOf(NodeTuple entry) {
        if (entry.getKeyNode() instanceof ScalarNode key) {
            return key.getValue();
        }
        throw errorAt(entry.getKeyNode(), new FormatException("a key must be a plain name"));
    }

    private void withLineNumber(Node node, Runnable step) {
        try {
            step.run();
        } catch (FormatException e) {
            throw errorAt(node, e);
        }
    }

    private FormatException errorAt(Node node, FormatException cause) {
        return new FormatException(
                source + ", line " + (node.getStartMark().getLine() + 1) + ": " + cause.getMessage(), cause);
    }
}
