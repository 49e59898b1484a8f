package dev.headwater.simulator.scenario;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Spelling;
import dev.headwater.swarm.policy.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An immutable builder of a {@link Scenario}, which holds its keys and values as text. Each value is checked as it is
 * set, and {@link #build} checks that they fit together.
 */
public final class Draft {
    public static final String SETTINGS = "settings.";
    static final String GROUPS = "groups.";

    private static final Pattern GROUP_KEY = Pattern.compile("groups\\.([^.]+)\\.([^.]+)");
    private static final Pattern GROUP_NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N} _-]{0,39}");
    private static final List<String> GROUP_FIELDS = List.of("share", "upload", "download");
    private static final int MAX_GROUPS = 20;

    private final String name;
    private final String description;
    private final List<String> groups;
    private final Map<String, String> values;

    Draft(String name) {
        this(name, "", List.of(), Map.of());
    }

    private Draft(String name, String description, List<String> groups, Map<String, String> values) {
        this.name = name;
        this.description = description;
        this.groups = groups;
        this.values = values;
    }

    /** A draft in which every key has its default. */
    public static Draft blank(String name, String description) {
        return new Draft(name).described(description);
    }

    public String name() {
        return name;
    }

    public String description() {
        return description;
    }

    /** The keys that have been set and their values, in the order in which they were first set. */
    public Map<String, String> values() {
        return Collections.unmodifiableMap(values);
    }

    /** The full path of a key. An engine setting may be given without its prefix, as it is for the server. */
    public static String pathOf(String key) {
        return Setting.keys().contains(key) ? SETTINGS + key : key;
    }

    /** A copy with one more value. */
    public Draft with(String key, String text) {
        String path = pathOf(key);
        check(path, text.strip());
        Map<String, String> changed = new LinkedHashMap<>(values);
        changed.put(path, text.strip());
        return new Draft(name, description, groups, changed);
    }

    /** A copy in which some keys are back at their defaults. */
    public Draft without(Predicate<String> isDropped) {
        Map<String, String> kept = new LinkedHashMap<>(values);
        kept.keySet().removeIf(isDropped);
        return new Draft(name, description, groups, kept);
    }

    /** Every key of the scenario, and the settings that have been set. */
    public Map<String, String> withDefaults() {
        Map<String, String> all = new LinkedHashMap<>();
        Stream.of(Key.values()).forEach(key -> all.put(key.path(), key.fallback()));
        all.putAll(values);
        return Collections.unmodifiableMap(all);
    }

    public Scenario build() {
        return new ScenarioBuilder(this).build();
    }

    Draft renamed(String other) {
        return new Draft(other, "", groups, values);
    }

    Draft described(String words) {
        return new Draft(name, words, groups, values);
    }

    Draft withGroup(String group) {
        if (groups.contains(group)) {
            return this;
        }
        if (!GROUP_NAME.matcher(group).matches() || groups.size() == MAX_GROUPS) {
            throw new FormatException("there can be " + MAX_GROUPS
                    + " groups, each named with up to 40 letters, digits, spaces, - and _");
        }
        return new Draft(
                name,
                description,
                Stream.concat(groups.stream(), Stream.of(group)).toList(),
                values);
    }

    List<String> groups() {
        return groups;
    }

    /** Every key that can be set. */
    List<String> paths() {
        List<String> paths = new ArrayList<>();
        Arrays.stream(Key.values()).forEach(key -> paths.add(key.path()));
        Setting.keys().forEach(key -> paths.add(SETTINGS + key));
        groups.forEach(group -> GROUP_FIELDS.forEach(field -> paths.add(GROUPS + group + "." + field)));
        return paths;
    }

    static double readGroupField(String field, String text) {
        return switch (field) {
            case "share" -> ValueParsers.share().applyAsDouble(text);
            case "upload" -> Key.UPLOAD.read(text);
            default -> Key.DOWNLOAD.read(text);
        };
    }

    private void check(String path, String text) {
        if (!paths().contains(path)) {
            throw Spelling.unknown(path, "a key", paths());
        }
        if (path.startsWith(SETTINGS)) {
            Setting.named(path.substring(SETTINGS.length())).parse(text);
            return;
        }
        Matcher group = GROUP_KEY.matcher(path);
        try {
            if (group.matches()) {
                readGroupField(group.group(2), text);
            } else {
                Key.at(path).orElseThrow().read(text);
            }
        } catch (FormatException e) {
            throw new FormatException(path + ": " + e.getMessage(), e);
        }
    }
}
