package dev.headwater.swarm.scheduler;

import java.util.List;
import java.util.Map;

/**
 * Divides the egress limit among audiences with max-min fairness, so that peers can be told whether the origin is short
 * of capacity. An audience is one kind of peer of one title. Its demand is what the origin would have to send it if its
 * peers traded nothing. Rates are in bytes a second.
 *
 * <p>The plain viewers' streams are subtracted from the limit before it is divided.
 */
public final class EgressShares {
    private final double limit;
    private final List<Map.Entry<ScheduledTitle, Double>> smallestDemandFirst;

    /** {@code viewers} gives the size of each audience. */
    public EgressShares(double limit, Map<ScheduledTitle, Integer> viewers) {
        this.limit = Math.max(0, limit);
        this.smallestDemandFirst = viewers.entrySet().stream()
                .map(audience -> Map.entry(
                        audience.getKey(),
                        audience.getValue() * audience.getKey().heaviestBytesPerSecond()))
                .sorted(Map.Entry.comparingByValue())
                .toList();
    }

    /**
     * How many viewers of one audience the origin could carry beside all the others. Those that need less than an equal
     * share get what they need, and the rest is divided evenly.
     */
    public int streamsFor(ScheduledTitle audience) {
        List<Double> others = smallestDemandFirst.stream()
                .filter(other -> !other.getKey().equals(audience))
                .map(Map.Entry::getValue)
                .toList();
        double left = limit;
        int sharers = others.size() + 1;
        for (double demand : others) {
            if (demand < left / sharers) {
                left -= demand;
                sharers--;
            }
        }
        return audience.streamsWithin((long) (left / sharers));
    }
}
