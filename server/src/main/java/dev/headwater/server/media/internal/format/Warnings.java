package dev.headwater.server.media.internal.format;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the warnings for the publisher. Only the first of each kind is kept, so that the list stays short. */
public final class Warnings {
    private final Map<String, String> firstByKind = new LinkedHashMap<>();
    private final Map<String, Integer> counts = new HashMap<>();

    public void add(String kind, String warning) {
        firstByKind.computeIfAbsent(kind, unused -> SourceLine.shortened(warning));
    }

    /** Like {@link #add}, for a problem that must be fixed everywhere it occurs. The warning says how often that is. */
    public void addCounted(String kind, String warning) {
        add(kind, warning);
        counts.merge(kind, 1, Integer::sum);
    }

    List<String> all() {
        return firstByKind.entrySet().stream()
                .map(first -> {
                    int others = counts.getOrDefault(first.getKey(), 1) - 1;
                    return first.getValue() + (others > 0 ? " (and " + others + " more like it)" : "");
                })
                .toList();
    }
}
