package dev.headwater.simulator.scenario;

import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Draws a scenario's viewers. They depend on the seed and not on the policy, so that policies meet the same audience.
 */
public final class Cast {
    private Cast() {}

    /**
     * One viewer.
     *
     * @param piecesWatched how many it plays before it quits; {@link Integer#MAX_VALUE} if it stays to the end
     * @param seed decides its seeks
     */
    public record Viewer(
            double arrivalSeconds,
            Scenario.Group group,
            boolean reachable,
            int piecesWatched,
            long lingerMillis,
            boolean measured,
            long seed) {}

    /** In order of arrival. */
    public static List<Viewer> draw(Scenario scenario, SeededRandom random) {
        int peers = scenario.peers();
        Scenario.Habits habits = scenario.habits();
        double[] arrivals = arrivals(scenario.arrivals(), peers, random);
        List<Scenario.Group> groups = dealGroups(scenario, random);
        List<Viewer> viewers = new ArrayList<>();
        for (int place = 0; place < peers; place++) {
            int quitsAfter = 1 + random.nextInt(scenario.title().pieces());
            viewers.add(new Viewer(
                    arrivals[place],
                    groups.get(place),
                    !random.chance(habits.unreachable()),
                    random.chance(habits.quit()) ? quitsAfter : Integer.MAX_VALUE,
                    (long) (random.nextDouble() * (double) habits.lingerMillis()),
                    scenario.measure().includes(place, peers),
                    random.nextLong()));
        }
        return viewers;
    }

    /** A rate that decays exponentially and brings a given number in all is that many exponential times, sorted. */
    private static double[] arrivals(Scenario.Arrivals arrivals, int peers, SeededRandom random) {
        double gap = 1 / arrivals.perSecond();
        double[] seconds = new double[peers];
        for (int place = 0; place < peers; place++) {
            double exponential = -StrictMath.log(1 - random.nextDouble());
            seconds[place] = switch (arrivals.pattern()) {
                case TOGETHER -> 0;
                case EVEN -> place * gap;
                case POISSON -> place == 0 ? 0 : seconds[place - 1] + exponential * gap;
                case DECAY -> exponential * gap * peers;
            };
        }
        Arrays.sort(seconds);
        return seconds;
    }

    /** Each group gets its share as nearly as whole viewers allow. */
    private static List<Scenario.Group> dealGroups(Scenario scenario, SeededRandom random) {
        List<Scenario.Group> dealt = new ArrayList<>();
        double shares = 0;
        for (Scenario.Group group : scenario.groups()) {
            shares += group.share();
            while (dealt.size() < Math.round(shares * scenario.peers())) {
                dealt.add(group);
            }
        }
        random.shuffle(dealt);
        return dealt;
    }
}
