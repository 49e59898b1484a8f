package dev.headwater.backplane.edge;

import dev.headwater.swarm.format.FormatException;
import java.util.List;
import java.util.Map;

/**
 * What a service is told of the network in front of it.
 *
 * @param proxies those whose X-Forwarded-For is believed
 * @param unlimited those to which no limit for one address applies
 * @param limits those that are not at their defaults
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
