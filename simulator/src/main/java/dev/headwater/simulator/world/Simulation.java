package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Cast;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;

/** One run of a scenario under a policy. The same seed always gives the same result. */
public final class Simulation {
    /**
     * A swarm that cannot deliver would wait for ever, so the run ends this many title lengths after the last arrival.
     */
    private static final int TIMEOUT_IN_TITLE_LENGTHS = 20;

    private static final long MIN_TIMEOUT_MILLIS = 3_600_000;
    private static final int SAMPLES_PER_LENGTH = 50;

    final World world;
    final Origin origin;

    private final long seed;
    private final SeededRandom random;
    private final Tracker tracker;
    private final List<Cast.Viewer> viewers;
    private final Map<Integer, Player> watching = new LinkedHashMap<>();
    private final List<Outcome> outcomes = new ArrayList<>();
    private final List<Run.Sample> samples = new ArrayList<>();
    private final long sampleMillis;
    private final long deadlineMicros;
    private int arrived;

    public Simulation(Scenario scenario, Policy policy, long seed) {
        this.seed = seed;
        this.random = new SeededRandom(seed);
        this.viewers = Cast.draw(scenario, random);
        this.world = new World(scenario, policy, ~seed);
        this.origin = new Origin(world, random.nextLong());
        this.tracker = new Tracker(world, random.nextLong());
        long lengthMillis = scenario.title().lengthMillis();
        long lastArrival = arrivalMicros(viewers.size() - 1);
        long timeoutMillis = Math.max(MIN_TIMEOUT_MILLIS, TIMEOUT_IN_TITLE_LENGTHS * lengthMillis);
        this.deadlineMicros =
                lastArrival + (timeoutMillis + scenario.playback().startMillis().orElse(0)) * Agenda.MICROS_PER_MILLI;
        this.sampleMillis = Math.max(lengthMillis, lastArrival / Agenda.MICROS_PER_MILLI / 3) / SAMPLES_PER_LENGTH;
        Scenario.Access seederLink = new Scenario.Access(
                scenario.seeders().upload(), scenario.seeders().upload());
        for (int seeder = 0; seeder < scenario.seeders().count(); seeder++) {
            Peer.Traits traits = new Peer.Traits(viewers.size() + seeder, seederLink, true, true, random.nextLong());
            new Peer(world, origin, tracker, traits).join(() -> {});
        }
        world.agenda.at(arrivalMicros(0), this::admitNext);
        world.agenda.after(sampleMillis, this::sample);
    }

    /** Runs to the end. {@code onProgress} is called from time to time with the share of the work that is done. */
    public Run run(DoubleConsumer onProgress) {
        double work = (double) viewers.size() * (double) world.scenario.title().bytes();
        int reported = 0;
        while (step()) {
            if (samples.size() > reported) {
                reported = samples.size();
                double delivered = (double) (world.counters.peerBytes + world.counters.allOriginBytes()) / work;
                onProgress.accept(Math.min(1, Math.max(delivered, (double) outcomes.size() / viewers.size())));
            }
        }
        onProgress.accept(1);
        return finish();
    }

    /** Runs the next event. Returns false once the run is over. */
    boolean step() {
        Agenda agenda = world.agenda;
        if (!world.bandwidth.isSettled() && agenda.nextMoment() > agenda.now()) {
            world.bandwidth.settle();
            return true;
        }
        if (outcomes.size() == viewers.size() || agenda.now() > deadlineMicros) {
            return false;
        }
        agenda.runNext();
        return true;
    }

    Run finish() {
        List.copyOf(watching.values()).forEach(Player::giveUp);
        List.copyOf(world.present.values()).forEach(Peer::leave);
        SwarmCounters counters = world.counters;
        return new Run(
                seed,
                world.scenario.title().bytes(),
                outcomes,
                new Run.Traffic(
                        counters.originBytes,
                        counters.peerBytes,
                        counters.queries,
                        counters.missingRequests,
                        counters.missingHits),
                samples);
    }

    /** Adds a peer that has every piece and no viewer. It stays until it is told to leave. */
    Peer addFaultyPeer(PeerBehaviour behaviour, int number, long uploadBytesPerSecond) {
        Scenario.Access link = new Scenario.Access(
                behaviour == PeerBehaviour.FALSE_CPA_REPLIES ? 0 : uploadBytesPerSecond, uploadBytesPerSecond);
        Peer peer = new Peer(
                world,
                origin,
                tracker,
                new Peer.Traits(
                        viewers.size() + world.scenario.seeders().count() + number,
                        link,
                        true,
                        true,
                        random.nextLong()));
        peer.behaviour = behaviour;
        peer.join(() -> {});
        return peer;
    }

    List<Player> players() {
        return List.copyOf(watching.values());
    }

    /**
     * Adds the next viewer. Each arrival schedules the one after it, so that simultaneous arrivals still have an order.
     */
    private void admitNext() {
        int index = arrived++;
        Cast.Viewer viewer = viewers.get(index);
        Peer peer = new Peer(
                world,
                origin,
                tracker,
                new Peer.Traits(
                        index, viewer.group().link(), viewer.reachable(), false, random.nextLong(), viewer.nat()));
        Player player = new Player(world, viewer, peer, outcome -> {
            watching.remove(index);
            outcomes.add(outcome);
        });
        watching.put(index, player);
        player.arrive();
        if (world.scenario.playback().randomPiece() && world.policy.usesPeers()) {
            origin.sendPlainly(peer, random.nextInt(world.times.pieceCount()));
        }
        if (arrived < viewers.size()) {
            world.agenda.at(arrivalMicros(arrived), this::admitNext);
        }
    }

    private void sample() {
        samples.add(
                new Run.Sample(world.agenda.now() / Agenda.MICROS_PER_SECOND, watching.size(), origin.bytesSoFar()));
        world.agenda.after(sampleMillis, this::sample);
    }

    private long arrivalMicros(int index) {
        return (long) (viewers.get(index).arrivalSeconds() * Agenda.MICROS_PER_SECOND);
    }
}
