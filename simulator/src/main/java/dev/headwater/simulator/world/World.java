package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.simulator.network.Bandwidth;
import dev.headwater.simulator.network.Lane;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The clock, the network and the counters that all the hosts of one run share. */
final class World {
    final Scenario scenario;
    final Policy policy;
    final Timeline timeline;
    final PieceTimes times;
    final Agenda agenda = new Agenda();
    final Bandwidth bandwidth = new Bandwidth(agenda);
    /** Carries messages from any host to any other, after the scenario's latency. */
    final Lane wire;

    /** Carries CPA queries and replies, which a scenario can make slower than other messages. */
    final Lane queryWire;

    /** Carries messages between a viewer and the origin. */
    final Lane originWire;

    final Network network;
    final SwarmCounters counters;
    /** The peers that have joined and not yet left, in order of arrival. */
    final Map<PeerAddress, Peer> present = new LinkedHashMap<>();

    /**
     * The peers behind a network partition. They can reach each other, but no other peer, nor the origin or the
     * tracker.
     */
    final Set<Peer> partitioned = new HashSet<>();

    private final Bytes fullPiece;
    private final Bytes lastPiece;

    /** The seed decides which packets are lost. */
    World(Scenario scenario, Policy policy, long seed) {
        Scenario.Network settings = scenario.network();
        int pieces = scenario.title().pieces();
        this.scenario = scenario;
        this.policy = policy;
        this.timeline = scenario.title().timeline(scenario.segmentPieces());
        this.times = new PieceTimes(timeline, pieces);
        this.wire = agenda.lane(settings.latencyMillis());
        this.queryWire = settings.queryDelayMillis() > settings.latencyMillis()
                ? agenda.lane(settings.queryDelayMillis())
                : wire;
        this.originWire = settings.originLatencyMillis() == settings.latencyMillis()
                ? wire
                : agenda.lane(settings.originLatencyMillis());
        this.counters = new SwarmCounters(pieces);
        this.fullPiece = Bytes.adopt(new byte[lengthOf(0)]);
        this.lastPiece = Bytes.adopt(new byte[lengthOf(pieces - 1)]);
        this.network = settings.model() == Scenario.Network.Model.IDEAL
                ? new IdealNetwork(this)
                : new PacketNetwork(this, seed);
    }

    /** Whether messages between two peers are lost, because of a crash or a partition. */
    boolean separates(Peer one, Peer other) {
        return one.hasCrashed()
                || other.hasCrashed()
                || (!partitioned.isEmpty() && partitioned.contains(one) != partitioned.contains(other));
    }

    /** A seeder knows no signalling, and dials by its socket a peer that is listed by its id. */
    @Nullable
    Peer peerAt(PeerAddress address) {
        return present.containsKey(address) || scenario.habits().routers().share() == 0
                ? present.get(address)
                : present.values().stream()
                        .filter(peer -> peer.address.equals(address))
                        .findAny()
                        .orElse(null);
    }

    int lengthOf(int piece) {
        return scenario.title().lengthOf(piece);
    }

    Bytes contentOf(int piece) {
        return piece == times.pieceCount() - 1 ? lastPiece : fullPiece;
    }
}
