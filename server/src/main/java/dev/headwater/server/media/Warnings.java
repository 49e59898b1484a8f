package dev.headwater.server.media;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the publisher should know. Only the first warning of each kind is kept, so the list stays short. */
final class Warnings {
    private final Map<String, String> firstByKind = new LinkedHashMap<>();
    private final Map<String, Integer> counts = new HashMap<>();

    void add(String kind, String warning) {
        firstByKind.computeIfAbsent(kind, unused -> Place.shortened(warning));
    }

    /** As {@link #add}, for a fault that must be mended wherever it occurs. The warning says how often that is. */
    void addCounted(String kind, String warning) {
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
