package dev.headwater.simulator.world;

import static java.util.Objects.requireNonNull;

import dev.headwater.simulator.network.Flow;
import dev.headwater.simulator.network.Pipe;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The network of the papers. Pieces share the access links max-min fairly, and other messages use no bandwidth. */
final class IdealNetwork implements Network {
    final Pipe originUplink;

    private final World world;
    private final Set<Flow> originFlows = new HashSet<>();

    IdealNetwork(World world) {
        long limit = world.scenario.egressLimit();
        this.world = world;
        this.originUplink = new Pipe(limit == OriginScheduler.UNLIMITED ? Pipe.UNLIMITED : (double) limit);
    }

    @Override
    public void connect(Peer dialler, Peer remote) {
        Link link = new Link(world, dialler, remote);
        world.wire.post(() -> link.open(true));
        link.other().open(false);
    }

    /** One event serves all receivers, which matters because most of a run's messages are broadcast. */
    @Override
    public void sendToAll(Peer sender, Collection<PeerTransport.Link> links, PeerMessage message) {
        Link[] receivers = sender.links.otherEnds();
        world.wire.post(() -> {
            for (Link receiver : receivers) {
                receiver.receive(message);
            }
        });
    }

    @Override
    public void request(Peer peer, String reason, Consumer<Response> onArrived) {
        world.originWire.post(() -> onArrived.accept(new IdealResponse(peer, reason)));
    }

    @Override
    public long uncountedOriginBytes() {
        return originFlows.stream()
                .mapToLong(flow -> flow.carried(world.agenda.now()))
                .sum();
    }

    private final class IdealResponse implements Response {
        private final Peer peer;
        private final String reason;
        private @Nullable Flow flow;

        IdealResponse(Peer peer, String reason) {
            this.peer = peer;
            this.reason = reason;
        }

        @Override
        public void sendHead(Runnable onArrived) {
            world.originWire.post(onArrived);
        }

        @Override
        public void end(Runnable onArrived) {
            world.originWire.post(onArrived);
        }

        @Override
        public void sendMedia(int bytes, Runnable onSent, Runnable onArrived) {
            flow = world.bandwidth.start(originUplink, peer.downlink, bytes, () -> {
                world.originWire.post(onArrived);
                count(bytes);
                onSent.run();
            });
            originFlows.add(flow);
        }

        @Override
        public void abort() {
            count(world.bandwidth.stop(requireNonNull(flow)));
        }

        private void count(long bytes) {
            originFlows.remove(flow);
            world.counters.onOriginBytes(reason, bytes);
        }
    }
}
