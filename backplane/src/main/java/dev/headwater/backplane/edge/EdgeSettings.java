package dev.headwater.backplane.edge;

import dev.headwater.swarm.format.FormatException;
import java.util.List;
import java.util.Map;

/**
 * A service's trusted proxies and rate limits.
 *
 * @param proxies the networks whose X-Forwarded-For header is trusted
 * @param unlimited the networks that are exempt from the per-address limits
 * @param limits the limits that differ from their defaults
 */
public record EdgeSettings(List<Network> proxies, List<Network> unlimited, Map<Limit, Integer> limits) {
    public static final EdgeSettings DEFAULTS = new EdgeSettings(List.of(), Network.LOOPBACK, Map.of());

    public EdgeSettings {
        limits.forEach((limit, value) -> {
            if (value < 1) {
                throw new FormatException("the limit '" + limit.key() + "' must be 1 or more");
            }
        });
    }

    public int valueOf(Limit limit) {
        return limits.getOrDefault(limit, limit.fallback());
    }
}
