package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Flow;
import dev.headwater.simulator.network.Pipe;
import dev.headwater.simulator.result.Outcome;
import dev.headwater.simulator.result.Run;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.Arrays;
import java.util.List;

/** What must hold of a run after every event. */
final class Invariants {
    private static final double ROUNDING = 1e-6;

    private final Simulation simulation;
    private final World world;
    private long before;

    private Invariants(Simulation simulation) {
        this.simulation = simulation;
        this.world = simulation.world;
    }

    /** Runs to the end, and checks after every event. A failure's message has all that is needed to repeat the run. */
    static Run runChecked(Draft draft, Policy policy, long seed) {
        return runChecked(draft, policy, seed, 1);
    }

    /** As above, for a run too large to check after every event. */
    static Run runChecked(Draft draft, Policy policy, long seed, int eventsPerCheck) {
        Simulation simulation = new Simulation(draft.build(), policy, seed);
        Invariants invariants = new Invariants(simulation);
        try {
            for (long events = 1; simulation.step(); events++) {
                if (events % eventsPerCheck == 0) {
                    invariants.check();
                }
            }
            Run run = simulation.finish();
            invariants.checkTotals(run);
            return run;
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "At " + simulation.world.agenda.nowMillis() + " ms of --seed " + seed + " --policy "
                            + policy.label() + " with " + draft.values(),
                    e);
        }
    }

    private void check() {
        require(world.agenda.now() >= before, "time never goes back");
        before = world.agenda.now();
        world.present.values().forEach(this::checkPeer);
        if (world.network instanceof IdealNetwork ideal) {
            checkPipe(ideal.originUplink);
        }
    }

    private void checkPeer(Peer peer) {
        Tuning tuning = world.scenario.tuning();
        List<Link> links = peer.links.all();
        int unchoked = 0;
        for (Link link : links) {
            Peer other = link.other().owner;
            unchoked += link.choking ? 0 : 1;
            require(!other.equals(peer), "no peer is its own neighbour");
            require(peer.reaches(other) || other.reaches(peer), "two peers that cannot reach each other have no link");
            require(
                    link.sending < 0 || (!link.choking && peer.held.get(link.sending)),
                    "a peer sends only pieces that it holds, and only to unchoked peers");
        }
        require(links.size() <= tuning.count(Setting.MAX_NEIGHBOURS), "links stay within their limit");
        require(
                unchoked <= (peer.uplink.capacity() > 0 ? tuning.count(Setting.UPLOAD_SLOTS) : 0),
                "upload slots stay within their limit");
        require(peer.session.status().heldPieces() == peer.held.cardinality(), "an engine holds what it has been sent");
        checkPipe(peer.uplink);
        checkPipe(peer.downlink);
    }

    private void checkPipe(Pipe pipe) {
        if (world.bandwidth.isSettled()) {
            require(load(pipe) <= pipe.capacity() * (1 + ROUNDING), "no link carries more than it can");
            for (Flow flow : pipe.flows()) {
                require(isBottleneck(pipe, flow) || isBottleneck(flow.otherEnd(pipe), flow), "rates are max-min fair");
            }
        }
    }

    private void checkTotals(Run run) {
        long played =
                run.outcomes().stream().mapToLong(Outcome::bytesPlayed).max().orElseThrow();
        require(run.outcomes().size() == world.scenario.peers(), "every viewer is accounted for");
        require(
                Arrays.stream(world.counters.holders).allMatch(count -> count == 0),
                "every piece has left with its peer");
        require(
                played == 0 || run.traffic().allOriginBytes() + run.traffic().peerBytes() > 0,
                "what is played was sent");
        require(
                run.traffic().allOriginBytes() <= world.scenario.egressLimit() * (world.agenda.now() / 1e6 + ROUNDING),
                "the origin keeps to its limit");
        require(run.peakOriginRate() <= world.scenario.egressLimit() * 1.001, "the origin's peak keeps to its limit");
    }

    private static boolean isBottleneck(Pipe pipe, Flow flow) {
        return load(pipe) >= pipe.capacity() * (1 - ROUNDING)
                && pipe.flows().stream().allMatch(other -> other.rate() <= flow.rate() * (1 + ROUNDING));
    }

    private static double load(Pipe pipe) {
        double load = 0;
        for (Flow flow : pipe.flows()) {
            load += flow.rate();
        }
        return load;
    }

    private static void require(boolean holds, String invariant) {
        if (!holds) {
            throw new AssertionError("Broken: " + invariant);
        }
    }
}
