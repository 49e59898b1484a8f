package dev.headwater.simulator.world;

import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.List;

/** A small random audience, through random partitions and crashes, and among peers that lie. One seed gives one run. */
public final class Ordeal {
    /** The faults begin and end within this time. Then the liars leave too. */
    private static final int FAULTY_MILLIS = 120_000;

    private static final long LIARS_UPLOAD = 2_500_000;

    private final SeededRandom random;
    private final Simulation simulation;
    private final World world;
    private final List<Peer> liars = new ArrayList<>();
    private int crashed;

    /** Which faults a run has. */
    public enum Faults {
        NONE,
        LIARS,
        ALL
    }

    /** The unfinished are viewers that did not crash, and that were still waiting an hour later. */
    public record Result(boolean withSeeks, int viewers, int crashed, int unfinished, double stallSeconds) {}

    private Ordeal(long seed, Policy policy) {
        random = new SeededRandom(seed);
        Draft draft = Draft.blank("ordeal", "")
                .with(Key.PEERS.path(), Integer.toString(4 + random.nextInt(21)))
                .with(Key.TITLE_LENGTH.path(), 60 + random.nextInt(90) + "s")
                .with(Key.TITLE_BITRATE.path(), 300 + random.nextInt(700) + "kbit")
                .with(Key.ARRIVAL_PATTERN.path(), oneOf("together", "even", "poisson"))
                .with(Key.ARRIVAL_RATE.path(), oneOf("20/min", "1/s", "5/s"))
                .with(Key.LATENCY.path(), oneOf("5ms", "30ms", "100ms"))
                .with(Key.UPLOAD.path(), oneOf("500kbit", "2mbit", "10mbit"))
                .with(Key.UNREACHABLE.path(), oneOf("0", "0.3"))
                .with(Key.SEEKS.path(), oneOf("0", "1"))
                .with(Key.BUFFER.path(), oneOf("10s", "30s"));
        simulation = new Simulation(draft.build(), policy, seed);
        world = simulation.world;
    }

    public static Result run(long seed, Policy policy, Faults faults) {
        Ordeal ordeal = new Ordeal(seed, policy);
        if (faults != Faults.NONE) {
            ordeal.planLiars();
        }
        if (faults == Faults.ALL) {
            ordeal.planPartitions();
            ordeal.planCrashes();
        }
        List<Outcome> outcomes = ordeal.simulation.run(share -> {}).outcomes();
        return new Result(
                ordeal.world.scenario.habits().seeks() > 0,
                outcomes.size(),
                ordeal.crashed,
                (int) outcomes.stream().filter(outcome -> !outcome.finished()).count() - ordeal.crashed,
                outcomes.stream().mapToDouble(Outcome::stallSeconds).sum());
    }

    private void planLiars() {
        for (int left = 1 + random.nextInt(8); left > 0; left--) {
            PeerBehaviour behaviour = oneOf(
                    PeerBehaviour.UNRESPONSIVE,
                    PeerBehaviour.REJECTING,
                    PeerBehaviour.CORRUPTING,
                    PeerBehaviour.FALSE_CPA_REPLIES);
            world.agenda.after(
                    oneOf(0, random.nextInt(FAULTY_MILLIS / 2)),
                    () -> liars.add(simulation.admit(behaviour, liars.size(), LIARS_UPLOAD)));
        }
        world.agenda.after(FAULTY_MILLIS, () -> liars.forEach(Peer::leave));
    }

    /** One in each of three spans, or none. */
    private void planPartitions() {
        int spanMillis = FAULTY_MILLIS / 3;
        for (int start = 0; start < FAULTY_MILLIS; start += spanMillis) {
            int from = random.nextInt(spanMillis);
            double share = oneOf(0.0, 0.2, 0.5, 1.0);
            world.agenda.after(
                    start + from,
                    () -> world.present.values().stream()
                            .filter(peer -> random.chance(share))
                            .forEach(world.partitioned::add));
            world.agenda.after(start + from + random.nextInt(spanMillis - from), this::heal);
        }
    }

    private void heal() {
        List<Link> broken = world.present.values().stream()
                .flatMap(peer -> peer.links.all().stream())
                .filter(link ->
                        world.partitioned.contains(link.owner) != world.partitioned.contains(link.other().owner))
                .toList();
        world.partitioned.clear();
        broken.forEach(Link::reset);
    }

    private void planCrashes() {
        for (int left = random.nextInt(4); left > 0; left--) {
            double share = oneOf(0.1, 0.5);
            world.agenda.after(
                    random.nextInt(FAULTY_MILLIS),
                    () -> simulation.players().stream()
                            .filter(player -> random.chance(share))
                            .forEach(player -> {
                                player.peer().crash();
                                player.giveUp();
                                crashed++;
                            }));
        }
    }

    @SafeVarargs
    private <T> T oneOf(T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
