package dev.headwater.simulator.world;

import static java.util.Objects.requireNonNull;

import dev.headwater.simulator.network.Timer;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The simulated origin: the real {@link OriginScheduler}, behind an uplink whose capacity is the egress limit. */
final class Origin {
    private final World world;
    private final ScheduledTitle title;
    private final OriginScheduler scheduler;
    private final Timer wakeUp = new Timer(this::wake);

    /** The responses that have told a peer to wait, and that a real server would be holding open. */
    private final Map<PeerId, Exchange> waiting = new HashMap<>();

    private final Map<Peer, List<Exchange>> sending = new HashMap<>();

    Origin(World world, long seed) {
        Scenario scenario = world.scenario;
        this.world = world;
        this.title = new ScheduledTitle(world.timeline, scenario.title().pieces(), world::lengthOf);
        this.scheduler = new OriginScheduler(world.policy, scenario.tuning(), scenario.egressLimit(), seed);
    }

    int streams() {
        return title.streamsWithin(world.scenario.egressLimit());
    }

    /** Sends a peer's request, and returns an action that aborts it. */
    Runnable ask(Peer peer, Command.AskOrigin ask, int firstByte, OriginHttp.Listener listener) {
        if (ask.reason() == Reason.MISSING) {
            world.counters.onMissingRequest(ask.piece());
        }
        Exchange exchange = new Exchange(peer, listener);
        world.network.request(peer, ask.reason().label(), response -> {
            if (peer.isPresent() && !exchange.isAborted) {
                exchange.answer(ask, firstByte, response);
                notifyCalledPeers();
            }
        });
        return () -> world.originWire.post(() -> {
            exchange.abort();
            notifyCalledPeers();
        });
    }

    /** Sends a piece that the engine did not ask for, as plain HTTP would. */
    void sendPlainly(Peer peer, int piece) {
        Runnable onArrived = () -> peer.tell(session -> session.onPieceByPlainHttp(piece, world.contentOf(piece)));
        if (world.scenario.egressLimit() > 0) {
            world.network.request(
                    peer,
                    SwarmCounters.PLAIN,
                    response -> response.sendMedia(world.lengthOf(piece), () -> {}, onArrived));
        }
    }

    /** The bytes sent since the start, including those of transfers that are still running. */
    long bytesSoFar() {
        return world.counters.allOriginBytes() + world.network.uncountedOriginBytes();
    }

    void onLeft(Peer peer) {
        List.copyOf(sending.getOrDefault(peer, List.of())).forEach(Exchange::abort);
        sending.remove(peer);
        waiting.remove(peer.id);
        scheduler.onHangUp(world.agenda.nowMillis(), peer.id);
        notifyCalledPeers();
    }

    private void wake() {
        scheduler.onWakeUp(world.agenda.nowMillis());
        notifyCalledPeers();
    }

    private void notifyCalledPeers() {
        for (PeerId id = scheduler.pollCall(); id != null; id = scheduler.pollCall()) {
            endWait(id, true);
        }
        world.agenda.wakeBy(wakeUp, scheduler.nextWakeUp());
    }

    private void endWait(PeerId peer, boolean isCalled) {
        Exchange held = waiting.remove(peer);
        if (held != null) {
            requireNonNull(held.response).end(held.atPeer(() -> {
                if (isCalled) {
                    held.listener.onCall();
                }
                held.listener.onNoPiece();
            }));
        }
    }

    /** One piece request, and the response to it. */
    private final class Exchange {
        private final Peer peer;
        private final OriginHttp.Listener listener;
        private Network.@Nullable Response response;
        private int piece;
        private boolean isAborted;

        Exchange(Peer peer, OriginHttp.Listener listener) {
            this.peer = peer;
            this.listener = listener;
        }

        void answer(Command.AskOrigin ask, int firstByte, Network.Response to) {
            response = to;
            OriginAnswer answer = scheduler.onRequest(
                    world.agenda.nowMillis(),
                    title,
                    new Ask(
                            ask.piece(),
                            ask.reason(),
                            ask.timeLeftMillis(),
                            ask.peer(),
                            peer.address.ip(),
                            peer.contact == null ? null : peer.contact.nat()));
            if (answer instanceof OriginAnswer.Referral) {
                to.end(atPeer(() -> {
                    listener.onAnswer(answer);
                    listener.onNoPiece();
                }));
                return;
            }
            to.sendHead(atPeer(() -> listener.onAnswer(answer)));
            endWait(peer.id, false);
            if (answer instanceof OriginAnswer.Piece granted) {
                piece = granted.piece();
                sending.computeIfAbsent(peer, key -> new ArrayList<>()).add(this);
                Bytes body = world.contentOf(piece).slice(firstByte, world.lengthOf(piece) - firstByte);
                to.sendMedia(body.length(), this::onSent, atPeer(() -> listener.onPiece(body)));
            } else {
                waiting.put(peer.id, this);
            }
        }

        void abort() {
            isAborted = true;
            if (stopSending()) {
                requireNonNull(response).abort();
            }
        }

        Runnable atPeer(Runnable event) {
            return () -> peer.tell(session -> event.run());
        }

        private void onSent() {
            stopSending();
            notifyCalledPeers();
        }

        /** Returns whether it was sending. */
        private boolean stopSending() {
            List<Exchange> all = sending.get(peer);
            boolean wasSending = all != null && all.remove(this);
            if (wasSending) {
                scheduler.onSent(world.agenda.nowMillis(), peer.id, piece);
            }
            return wasSending;
        }
    }
}
