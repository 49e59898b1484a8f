package dev.headwater.simulator.world;

import static java.util.Objects.requireNonNull;

import dev.headwater.simulator.network.Flow;
import dev.headwater.simulator.network.Pipe;
import dev.headwater.simulator.network.Timer;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The simulated origin: the real {@link OriginScheduler}, behind an uplink whose capacity is the egress limit. */
final class Origin {
    final Pipe uplink;

    private final World world;
    private final ScheduledTitle title;
    private final OriginScheduler scheduler;
    private final Timer wakeUp = new Timer(this::wake);
    /** The peers that have been told to wait, whose response a real server would be holding open. */
    private final Map<PeerId, Peer> waiting = new HashMap<>();

    private final Map<Peer, List<Transfer>> transfers = new HashMap<>();

    Origin(World world, long seed) {
        Scenario scenario = world.scenario;
        boolean unlimited = scenario.egressLimit() == OriginScheduler.UNLIMITED;
        this.world = world;
        this.uplink = new Pipe(unlimited ? Pipe.UNLIMITED : (double) scenario.egressLimit());
        this.title =
                new ScheduledTitle(scenario.title().timeline(), scenario.title().pieces(), world::lengthOf);
        this.scheduler = new OriginScheduler(world.policy, scenario.tuning(), scenario.egressLimit(), seed);
    }

    int streams() {
        return title.streamsWithin(world.scenario.egressLimit());
    }

    void ask(Peer peer, Command.AskOrigin ask) {
        if (ask.reason() == Reason.MISSING) {
            world.counters.onMissingRequest(ask.piece());
        }
        world.wire.post(() -> {
            if (peer.isPresent()) {
                answer(peer, ask);
            }
        });
    }

    void cancel(Peer peer, int piece) {
        world.wire.post(() -> {
            List.copyOf(transfers.getOrDefault(peer, List.of())).stream()
                    .filter(transfer -> transfer.piece == piece)
                    .forEach(Transfer::abort);
            notifyCalledPeers();
        });
    }

    /** Sends a piece that the engine did not ask for, as plain HTTP would. */
    void sendPlainly(Peer peer, int piece) {
        if (uplink.capacity() > 0) {
            new Transfer(peer, piece, SwarmCounters.PLAIN).start();
        }
    }

    /** The bytes sent since the start, including those of transfers that are still running. */
    long bytesSoFar() {
        return world.counters.allOriginBytes()
                + transfers.values().stream()
                        .flatMap(List::stream)
                        .mapToLong(transfer -> requireNonNull(transfer.flow).carried(world.agenda.now()))
                        .sum();
    }

    void onLeft(Peer peer) {
        List.copyOf(transfers.getOrDefault(peer, List.of())).forEach(Transfer::abort);
        transfers.remove(peer);
        waiting.remove(peer.id);
        scheduler.onHangUp(world.agenda.nowMillis(), peer.id);
        notifyCalledPeers();
    }

    private void answer(Peer peer, Command.AskOrigin ask) {
        OriginAnswer answer = scheduler.onRequest(
                world.agenda.nowMillis(),
                title,
                new Ask(ask.piece(), ask.reason(), ask.timeLeftMillis(), ask.peer(), peer.address.ip()));
        world.wire.post(() -> peer.tell((engine, now) -> engine.onOriginAnswer(now, ask.piece(), answer)));
        if (answer instanceof OriginAnswer.Piece granted) {
            waiting.remove(peer.id);
            new Transfer(peer, granted.piece(), ask.reason().label()).start();
        } else if (answer instanceof OriginAnswer.Wait) {
            waiting.put(peer.id, peer);
        }
        notifyCalledPeers();
    }

    private void wake() {
        scheduler.onWakeUp(world.agenda.nowMillis());
        notifyCalledPeers();
    }

    private void notifyCalledPeers() {
        for (PeerId id = scheduler.pollCall(); id != null; id = scheduler.pollCall()) {
            Peer called = waiting.remove(id);
            if (called != null) {
                world.wire.post(() -> called.tell(PeerEngine::onOriginCall));
            }
        }
        world.agenda.wakeBy(wakeUp, scheduler.nextWakeUp());
    }

    private final class Transfer {
        private final Peer peer;
        private final int piece;
        private final String reason;
        private @Nullable Flow flow;

        Transfer(Peer peer, int piece, String reason) {
            this.peer = peer;
            this.piece = piece;
            this.reason = reason;
        }

        void start() {
            transfers.computeIfAbsent(peer, key -> new ArrayList<>()).add(this);
            flow = world.bandwidth.start(uplink, peer.downlink, world.lengthOf(piece), () -> {
                world.wire.post(() -> peer.receive(piece, (engine, now) -> engine.onPieceFromOrigin(now, piece)));
                end(world.lengthOf(piece));
                notifyCalledPeers();
            });
        }

        void abort() {
            end(world.bandwidth.stop(requireNonNull(flow)));
        }

        void end(long bytes) {
            requireNonNull(transfers.get(peer)).remove(this);
            world.counters.onOriginBytes(reason, bytes);
            if (!reason.equals(SwarmCounters.PLAIN)) {
                scheduler.onSent(world.agenda.nowMillis(), peer.id, piece);
            }
        }
    }
}
