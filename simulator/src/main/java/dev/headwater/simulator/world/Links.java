package dev.headwater.simulator.world;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A peer's open links. */
final class Links {
    private final Map<Integer, Link> byNumber = new LinkedHashMap<>();
    /**
     * The far end of each link, cached until the links change. Broadcasts in flight share it, so it is never modified.
     */
    private Link @Nullable [] otherEnds;

    void put(int number, Link link) {
        byNumber.put(number, link);
        otherEnds = null;
    }

    void remove(int number) {
        byNumber.remove(number);
        otherEnds = null;
    }

    Link get(int number) {
        return requireNonNull(byNumber.get(number), "the engine used a link that is closed");
    }

    List<Link> all() {
        return List.copyOf(byNumber.values());
    }

    Link[] otherEnds() {
        if (otherEnds == null) {
            otherEnds = byNumber.values().stream().map(Link::other).toArray(Link[]::new);
        }
        return otherEnds;
    }
}
