package dev.headwater.simulator.world;

import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.List;

/**
 * A fault-injection run: a small random audience meets network partitions, crashes and peers that lie. The seed decides
 * the scenario and the faults, so it reproduces a run exactly.
 */
public final class Ordeal {
    /** All faults happen within this time from the start, and the lying peers leave when it ends. */
    private static final int FAULT_PERIOD_MILLIS = 120_000;

    private static final long LIAR_UPLOAD_BYTES_PER_SECOND = 2_500_000;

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

    /**
     * What became of a run's viewers.
     *
     * @param unfinished the viewers that did not crash, and were still waiting an hour later
     */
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
                    oneOf(0, random.nextInt(FAULT_PERIOD_MILLIS / 2)),
                    () -> liars.add(simulation.addFaultyPeer(behaviour, liars.size(), LIAR_UPLOAD_BYTES_PER_SECOND)));
        }
        world.agenda.after(FAULT_PERIOD_MILLIS, () -> liars.forEach(Peer::leave));
    }

    /** Plans up to three partitions, one in each third of the fault period. */
    private void planPartitions() {
        int spanMillis = FAULT_PERIOD_MILLIS / 3;
        for (int start = 0; start < FAULT_PERIOD_MILLIS; start += spanMillis) {
            int from = random.nextInt(spanMillis);
            double share = oneOf(0.0, 0.2, 0.5, 1.0);
            world.agenda.after(
                    start + from,
                    () -> world.present.values().stream()
                            .filter(peer -> random.chance(share))
                            .forEach(world.partitioned::add));
            world.agenda.after(start + from + random.nextInt(spanMillis - from), this::healPartition);
        }
    }

    private void healPartition() {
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
                    random.nextInt(FAULT_PERIOD_MILLIS),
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
