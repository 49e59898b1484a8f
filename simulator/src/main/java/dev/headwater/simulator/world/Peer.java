package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Pipe;
import dev.headwater.simulator.network.Timer;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.ByteBuffer;
import java.util.BitSet;

/** One engine's shell: carries out its commands on the virtual network, and decides nothing. */
final class Peer {
    private static final int PORT = 6881;
    private static final long DIAL_TIMEOUT_MILLIS = 5_000;
    /** After this an agent closes a silent link, and by then the tracker has dropped a silent peer. */
    private static final long SILENCE_MILLIS = 150_000;

    final PeerId id;
    final PeerAddress address;
    final boolean reachable;
    final Pipe uplink;
    final Pipe downlink;
    final BitSet held = new BitSet();
    final Links links = new Links();
    final PeerEngine engine;
    PeerBehaviour behaviour = PeerBehaviour.HONEST;

    private final World world;
    private final Origin origin;
    private final Tracker tracker;
    private final Timer wakeUp = new Timer(() -> tell(PeerEngine::onWakeUp));
    private Runnable onProgress = () -> {};
    private boolean present = true;
    private boolean crashed;
    private boolean mayPlay;
    private int linksMade;

    /** A call of one of the engine's {@code on} methods. */
    interface Event {
        void deliver(PeerEngine engine, long now);
    }

    /** Every peer of a run has another number. */
    record Traits(int number, Scenario.Access link, boolean reachable, boolean seeder, long seed) {}

    Peer(World world, Origin origin, Tracker tracker, Traits traits) {
        SeededRandom random = new SeededRandom(traits.seed());
        Tuning tuning = world.scenario.tuning();
        this.world = world;
        this.origin = origin;
        this.tracker = tracker;
        this.id = PeerId.generate(random);
        this.address = new PeerAddress(
                Bytes.adopt(ByteBuffer.allocate(4)
                        .putInt(10 << 24 | traits.number())
                        .array()),
                PORT);
        this.reachable = traits.reachable();
        this.uplink = new Pipe((double) traits.link().upload());
        this.downlink = new Pipe((double) traits.link().download());
        held.set(0, traits.seeder() ? world.times.pieceCount() : 0);
        held.stream().forEach(piece -> world.counters.holders[piece]++);
        EngineConfig config = new EngineConfig(
                world.times,
                world.policy,
                traits.link().upload() > 0 ? tuning : tuning.with(Setting.UPLOAD_SLOTS, 0),
                id,
                PORT,
                Integer.MAX_VALUE,
                origin.streams(),
                random.nextLong());
        this.engine = new PeerEngine(config, held, world.agenda.nowMillis());
    }

    /** {@code listener} runs when a piece has come, or playback has been allowed. */
    void join(Runnable listener) {
        onProgress = listener;
        world.present.put(address, this);
        carryOutCommands();
    }

    void leave() {
        if (present) {
            present = false;
            world.present.remove(address);
            world.agenda.cancel(wakeUp);
            held.stream().forEach(piece -> world.counters.holders[piece]--);
            if (crashed) {
                world.agenda.after(SILENCE_MILLIS, this::beMissed);
            } else {
                beMissed();
            }
        }
    }

    /** Leaves without a word, as when the power fails. */
    void crash() {
        crashed |= present;
        leave();
    }

    boolean hasCrashed() {
        return crashed;
    }

    /** Runs a request to the origin or the tracker, or lets it fail after a while if there is no way there. */
    private void request(Runnable request, Event failure) {
        if (world.partitioned.contains(this)) {
            world.agenda.after(DIAL_TIMEOUT_MILLIS, () -> tell(failure));
        } else {
            request.run();
        }
    }

    private void beMissed() {
        links.all().forEach(Link::close);
        origin.onLeft(this);
        tracker.onLeft(this);
    }

    boolean isPresent() {
        return present;
    }

    /** Whether the policy's start-up rule has been met. */
    boolean mayPlay() {
        return mayPlay;
    }

    int nextLinkNumber() {
        return linksMade++;
    }

    void tell(Event event) {
        if (present) {
            event.deliver(engine, world.agenda.nowMillis());
            carryOutCommands();
        }
    }

    void onMessage(int link, PeerMessage message) {
        engine.onMessage(world.agenda.nowMillis(), link, message);
        carryOutCommands();
    }

    void onUpload(int link, boolean underWay) {
        engine.onUpload(world.agenda.nowMillis(), link, underWay);
        carryOutCommands();
    }

    void receive(int piece, Event arrival) {
        if (present) {
            world.counters.holders[piece] += held.get(piece) ? 0 : 1;
            held.set(piece);
            tell(arrival);
            onProgress.run();
        }
    }

    private void carryOutCommands() {
        for (Command command = engine.poll(); command != null; command = engine.poll()) {
            carryOut(command);
        }
        world.agenda.wakeBy(wakeUp, engine.nextWakeUp());
    }

    private void carryOut(Command command) {
        if (command instanceof Command.Send send) {
            links.get(send.link()).send(send.message());
        } else if (command instanceof Command.SendToAll all) {
            Link[] receivers = links.otherEnds();
            world.wire.post(() -> {
                for (Link receiver : receivers) {
                    receiver.receive(all.message());
                }
            });
        } else if (command instanceof Command.AskOrigin ask) {
            request(() -> origin.ask(this, ask), (asker, now) -> asker.onOriginFailure(now, ask.piece()));
        } else if (command instanceof Command.CancelOrigin stale) {
            origin.cancel(this, stale.piece());
        } else if (command instanceof Command.Disconnect disconnect) {
            links.get(disconnect.link()).close();
        } else if (command instanceof Command.Dial dial) {
            dial(dial.address());
        } else if (command instanceof Command.AskTracker ask) {
            request(() -> tracker.announce(this, ask), PeerEngine::onTrackerFailure);
        } else if (command instanceof Command.StartPlayback) {
            mayPlay = true;
            world.agenda.after(0, onProgress);
        }
    }

    /** TCP's handshake and then BitTorrent's: the other side is through after three hops, and this one after four. */
    private void dial(PeerAddress target) {
        long hop = world.scenario.network().latencyMillis();
        world.agenda.after(3 * hop, () -> {
            Peer remote = world.present.get(target);
            if (remote != null && remote.reachable && present && !world.separates(this, remote)) {
                Link link = new Link(world, this, remote);
                world.wire.post(() -> link.open(true));
                link.other().open(false);
            } else {
                world.agenda.after(
                        remote == null ? 0 : DIAL_TIMEOUT_MILLIS - 3 * hop,
                        () -> tell((dialler, now) -> dialler.onDialFailure(now, target)));
            }
        });
    }
}
