package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Pipe;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.session.internal.PieceSource;
import dev.headwater.swarm.session.internal.SessionListener;
import dev.headwater.swarm.session.internal.SessionPorts;
import dev.headwater.swarm.session.internal.SessionSettings;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One simulated peer: the {@link SwarmSession} that agents and tabs run, with {@link PeerPorts} for its ports. */
final class Peer {
    static final int PORT = 6881;

    private static final int KEY_HASH_BYTES = 12;

    /** After this an agent closes a silent link, and by then the tracker has dropped a silent peer. */
    private static final long SILENCE_MILLIS = 150_000;

    final PeerId id;
    final PeerAddress address;
    final boolean reachable;

    /** Null in a scenario without routers, where peers know each other by their sockets. */
    final @Nullable Contact contact;

    final Pipe uplink;
    final Pipe downlink;
    final BitSet held = new BitSet();

    /** The links on an {@link IdealNetwork}. */
    final Links links = new Links();

    final SwarmSession session;
    PeerBehaviour behaviour = PeerBehaviour.HONEST;

    private final World world;
    private final Origin origin;
    private final Tracker tracker;
    private final PeerPorts ports;
    private Runnable onProgress = () -> {};
    private boolean present = true;
    private boolean crashed;
    private int linksMade;

    /** What sets one peer apart from the others. The number must be unique within a run. */
    record Traits(
            int number,
            Scenario.Access link,
            boolean reachable,
            boolean seeder,
            long seed,
            @Nullable Nat nat) {
        Traits(int number, Scenario.Access link, boolean reachable, boolean seeder, long seed) {
            this(number, link, reachable, seeder, seed, null);
        }
    }

    Peer(World world, Origin origin, Tracker tracker, Traits traits) {
        SeededRandom random = new SeededRandom(traits.seed());
        this.world = world;
        this.origin = origin;
        this.tracker = tracker;
        PeerId drawn = PeerId.generate(random);
        this.id = traits.nat() == null
                ? drawn
                : PeerId.ofKeyHash(drawn.bytes().slice(PeerId.LENGTH - KEY_HASH_BYTES, KEY_HASH_BYTES));
        this.address = new PeerAddress(
                Bytes.adopt(ByteBuffer.allocate(4)
                        .putInt(10 << 24 | traits.number())
                        .array()),
                PORT);
        this.reachable = traits.reachable() && (traits.nat() == null || traits.nat() == Nat.OPEN);
        this.contact =
                traits.nat() == null ? null : new Contact(id, address.withPort(reachable ? PORT : 0), traits.nat());
        this.uplink = new Pipe((double) traits.link().upload());
        this.downlink = new Pipe((double) traits.link().download());
        held.set(0, traits.seeder() ? world.times.pieceCount() : 0);
        held.stream().forEach(piece -> world.counters.holders[piece]++);
        this.ports = new PeerPorts(world, origin, tracker, this);
        SessionSettings.Swarm swarm =
                new SessionSettings.Swarm(world.policy, world.scenario.tuning(), origin.streams(), world::lengthOf);
        this.session = new SwarmSession(
                new SessionSettings(swarm, world.times, id, random.nextLong(), /* playerTimesReads= */ true),
                new SessionPorts(ports, ports, ports, ports, ports, ports),
                new Listener());
    }

    /** {@code listener} runs when a piece has come, or playback has been allowed. */
    void join(Runnable listener) {
        onProgress = listener;
        world.present.put(listedAddress(), this);
        session.onWakeUp();
    }

    void leave() {
        if (present) {
            present = false;
            world.present.remove(listedAddress());
            ports.cancelTimer();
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

    /** The address by which the tracker knows this peer. */
    PeerAddress listedAddress() {
        return contact == null ? address : contact.key();
    }

    /** Whether the routers let this peer open a link to the other. */
    boolean reaches(Peer other) {
        return (contact != null && other.contact != null) ? contact.reaches(other.contact) : other.reachable;
    }

    boolean hasCrashed() {
        return crashed;
    }

    boolean isPresent() {
        return present;
    }

    int nextLinkNumber() {
        return linksMade++;
    }

    /** Passes an event to the session, unless the peer has left. */
    void tell(Consumer<SwarmSession> event) {
        if (present) {
            event.accept(session);
        }
    }

    private void dropConnections() {
        session.close();
        origin.onLeft(this);
        tracker.onLeft(this);
    }

    private final class Listener implements SessionListener {
        @Override
        public void onPiece(int piece, Bytes content, PieceSource source, boolean isNew) {
            onProgress.run();
        }

        @Override
        public void onCorruptPiece(PieceSource source) {
            // The engine bans the sender, and no figure counts these.
        }

        @Override
        public void onOriginFailure(int piece) {
            // The player goes on waiting, as it does behind an agent.
        }

        @Override
        public void onPlaybackAllowed() {
            world.agenda.after(0, onProgress);
        }
    }
}
