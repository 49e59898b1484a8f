package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.simulator.network.Bandwidth;
import dev.headwater.simulator.network.Lane;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The clock, the network and the counters that all the hosts of one run share. */
final class World {
    final Scenario scenario;
    final Policy policy;
    final PieceTimes times;
    final Agenda agenda = new Agenda();
    final Bandwidth bandwidth = new Bandwidth(agenda);
    /** Carries messages from any host to any other, after the scenario's latency. */
    final Lane wire;

    /** Carries CPA queries and replies, which a scenario can make slower than other messages. */
    final Lane queryWire;

    final SwarmCounters counters;
    /** The peers that have joined and not yet left, in order of arrival. */
    final Map<PeerAddress, Peer> present = new LinkedHashMap<>();

    /**
     * The peers behind a network partition. They can reach each other, but no other peer, nor the origin or the
     * tracker.
     */
    final Set<Peer> partitioned = new HashSet<>();

    World(Scenario scenario, Policy policy) {
        Scenario.Network network = scenario.network();
        this.scenario = scenario;
        this.policy = policy;
        this.times =
                new PieceTimes(scenario.title().timeline(), scenario.title().pieces());
        this.wire = agenda.lane(network.latencyMillis());
        this.queryWire =
                network.queryDelayMillis() > network.latencyMillis() ? agenda.lane(network.queryDelayMillis()) : wire;
        this.counters = new SwarmCounters(scenario.title().pieces());
    }

    /** Whether messages between two peers are lost, because of a crash or a partition. */
    boolean separates(Peer one, Peer other) {
        return one.hasCrashed()
                || other.hasCrashed()
                || (!partitioned.isEmpty() && partitioned.contains(one) != partitioned.contains(other));
    }

    int lengthOf(int piece) {
        return scenario.title().lengthOf(piece);
    }
}
