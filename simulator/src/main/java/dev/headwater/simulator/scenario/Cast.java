package dev.headwater.simulator.scenario;

import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.Nat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Generates a scenario's audience. The viewers depend on the seed and not on the policy, so that policies are compared
 * on the same audience.
 */
public final class Cast {
    private Cast() {}

    /**
     * One viewer.
     *
     * @param piecesWatched how many it plays before it quits; {@link Integer#MAX_VALUE} if it stays to the end
     * @param seed decides its seeks
     * @param nat null in a scenario without routers
     */
    public record Viewer(
            double arrivalSeconds,
            Scenario.Group group,
            boolean reachable,
            int piecesWatched,
            long lingerMillis,
            boolean measured,
            long seed,
            @Nullable Nat nat) {
        public Viewer(
                double arrivalSeconds,
                Scenario.Group group,
                boolean reachable,
                int piecesWatched,
                long lingerMillis,
                boolean measured,
                long seed) {
            this(arrivalSeconds, group, reachable, piecesWatched, lingerMillis, measured, seed, null);
        }
    }

    /** Generates the viewers, in order of arrival. */
    public static List<Viewer> draw(Scenario scenario, SeededRandom random) {
        int peers = scenario.peers();
        Scenario.Habits habits = scenario.habits();
        double[] arrivals = arrivals(scenario.arrivals(), peers, random);
        List<Scenario.Group> groups = assignGroups(scenario, random);
        List<Nat> routers = assignRouters(scenario, random);
        List<Viewer> viewers = new ArrayList<>();
        for (int index = 0; index < peers; index++) {
            int quitsAfter = 1 + random.nextInt(scenario.title().pieces());
            viewers.add(new Viewer(
                    arrivals[index],
                    groups.get(index),
                    !random.chance(habits.unreachable()),
                    random.chance(habits.quit()) ? quitsAfter : Integer.MAX_VALUE,
                    (long) (random.nextDouble() * (double) habits.lingerMillis()),
                    scenario.measure().includes(index, peers),
                    random.nextLong(),
                    routers.isEmpty() ? null : routers.get(index)));
        }
        return viewers;
    }

    /**
     * The arrival times in seconds. Arrivals at an exponentially decaying rate are independent exponential times,
     * sorted.
     */
    private static double[] arrivals(Scenario.Arrivals arrivals, int peers, SeededRandom random) {
        double gap = 1 / arrivals.perSecond();
        double[] seconds = new double[peers];
        for (int index = 0; index < peers; index++) {
            double exponential = -StrictMath.log(1 - random.nextDouble());
            seconds[index] = switch (arrivals.pattern()) {
                case TOGETHER -> 0;
                case EVEN -> index * gap;
                case POISSON -> index == 0 ? 0 : seconds[index - 1] + exponential * gap;
                case DECAY -> exponential * gap * peers;
            };
        }
        Arrays.sort(seconds);
        return seconds;
    }

    /** Each group gets its share as nearly as whole viewers allow. */
    private static List<Scenario.Group> assignGroups(Scenario scenario, SeededRandom random) {
        List<Scenario.Group> assigned = new ArrayList<>();
        double shares = 0;
        for (Scenario.Group group : scenario.groups()) {
            shares += group.share();
            while (assigned.size() < Math.round(shares * scenario.peers())) {
                assigned.add(group);
            }
        }
        random.shuffle(assigned);
        return assigned;
    }

    /** Each kind gets its share as nearly as whole viewers allow. The list is empty in a scenario without routers. */
    private static List<Nat> assignRouters(Scenario scenario, SeededRandom random) {
        Scenario.Routers routers = scenario.habits().routers();
        List<Nat> assigned = new ArrayList<>();
        while (routers.share() > 0 && assigned.size() < scenario.peers()) {
            assigned.add(routers.at((assigned.size() + 0.5) / scenario.peers()));
        }
        random.shuffle(assigned);
        return assigned;
    }
}
