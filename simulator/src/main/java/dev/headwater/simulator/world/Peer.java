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
import dev.headwater.swarm.session.internal.CommandHandler;
import dev.headwater.swarm.session.internal.EngineDriver;
import dev.headwater.swarm.session.internal.EngineDriver.Event;
import dev.headwater.swarm.session.internal.port.EngineTimer;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * One simulated peer: the engine and the {@link EngineDriver} that agents and tabs run, on the virtual network. It
 * moves whole pieces that have no content, so it needs none of a real session's wire protocol, hashing or storage.
 */
final class Peer implements CommandHandler {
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
    private final EngineDriver driver;
    private final Timer wakeUp = new Timer(this::onWakeUp);
    private Runnable onProgress = () -> {};
    private boolean present = true;
    private boolean crashed;
    private boolean mayPlay;
    private int linksMade;

    /** What sets one peer apart from the others. The number must be unique within a run. */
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
        this.driver = new EngineDriver(engine, new VirtualTimer(), this);
    }

    /** {@code listener} runs when a piece has come, or playback has been allowed. */
    void join(Runnable listener) {
        onProgress = listener;
        world.present.put(address, this);
        driver.start();
    }

    void leave() {
        if (present) {
            present = false;
            world.present.remove(address);
            world.agenda.cancel(wakeUp);
            held.stream().forEach(piece -> world.counters.holders[piece]--);
            if (crashed) {
                world.agenda.after(SILENCE_MILLIS, this::dropConnections);
            } else {
                dropConnections();
            }
        }
    }

    /** Leaves without closing its connections, as when the power fails. The others notice only after a timeout. */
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

    private void dropConnections() {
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
            driver.submit(event);
        }
    }

    void onMessage(int link, PeerMessage message) {
        driver.submit((receiver, now) -> receiver.onMessage(now, link, message));
    }

    void onUpload(int link, boolean underWay) {
        driver.submit((sender, now) -> sender.onUpload(now, link, underWay));
    }

    void receive(int piece, Event arrival) {
        if (present) {
            world.counters.holders[piece] += held.get(piece) ? 0 : 1;
            held.set(piece);
            tell(arrival);
            onProgress.run();
        }
    }

    private void onWakeUp() {
        if (present) {
            driver.onWakeUp();
        }
    }

    @Override
    public void send(int link, PeerMessage message) {
        links.get(link).send(message);
    }

    @Override
    public void sendToAll(PeerMessage message) {
        Link[] receivers = links.otherEnds();
        world.wire.post(() -> {
            for (Link receiver : receivers) {
                receiver.receive(message);
            }
        });
    }

    @Override
    public void disconnect(int link) {
        links.get(link).close();
    }

    @Override
    public void askOrigin(Command.AskOrigin ask) {
        request(() -> origin.ask(this, ask), (asker, now) -> asker.onOriginFailure(now, ask.piece()));
    }

    @Override
    public void cancelOrigin(int piece) {
        origin.cancel(this, piece);
    }

    @Override
    public void askTracker(Command.AskTracker ask) {
        request(() -> tracker.announce(this, ask), PeerEngine::onTrackerFailure);
    }

    @Override
    public void startPlayback() {
        mayPlay = true;
        world.agenda.after(0, onProgress);
    }

    /** TCP's handshake and then BitTorrent's: the other side is through after three hops, and this one after four. */
    @Override
    public void dial(PeerAddress target) {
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

    private final class VirtualTimer implements EngineTimer {
        @Override
        public long nowMillis() {
            return world.agenda.nowMillis();
        }

        @Override
        public void wakeAt(long millis) {
            world.agenda.wakeBy(wakeUp, millis);
        }
    }
}
