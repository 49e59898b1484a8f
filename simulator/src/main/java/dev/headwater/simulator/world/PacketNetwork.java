package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Agenda;
import dev.headwater.simulator.network.Pipe;
import dev.headwater.simulator.network.internal.Bbr;
import dev.headwater.simulator.network.internal.Cubic;
import dev.headwater.simulator.network.internal.PacketQueue;
import dev.headwater.simulator.network.internal.Route;
import dev.headwater.simulator.network.internal.TcpStream;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.wire.Handshake;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A network of TCP connections over access links with queues and loss. Peers talk the real wire protocol on it, and
 * keep a pool of HTTPS connections to the origin. The origin's bytes are counted as they arrive, with their HTTP and
 * TLS overhead.
 */
final class PacketNetwork implements Network {
    /** The sizes of an agent's piece request and of the head of the server's response, under TLS. */
    private static final int REQUEST_BYTES = 350;

    private static final int HEAD_BYTES = 550;

    /** A TLS record holds 16 KiB, and adds 22 bytes. */
    private static final double TLS_OVERHEAD = 22.0 / (16 << 10);

    /** A new connection takes one round trip for TCP and one for TLS 1.3 before it carries a request. */
    private static final int HANDSHAKE_ROUND_TRIPS = 2;

    private final World world;
    private final Scenario.Network settings;
    private final SeededRandom random;
    private final PieceLayout layout;
    private final Host origin;
    private final Map<Peer, Host> hosts = new HashMap<>();

    private final class Host implements UplinkShaper.Host {
        final PacketQueue uplink;
        final PacketQueue downlink;
        final Deque<Connection> idleToOrigin = new ArrayDeque<>();
        final UplinkShaper shaper = new UplinkShaper(this);

        Host(double up, double down, double loss) {
            uplink = queue(up, loss);
            downlink = queue(down, loss);
        }

        @Override
        public long nowMicros() {
            return world.agenda.now();
        }

        @Override
        public void after(long micros, Runnable task) {
            world.agenda.at(nowMicros() + micros, task);
        }
    }

    private record Connection(TcpStream out, TcpStream in) {}

    PacketNetwork(World world, long seed) {
        Scenario.Title title = world.scenario.title();
        this.world = world;
        this.settings = world.scenario.network();
        this.random = new SeededRandom(seed);
        this.layout = new PieceLayout(title.pieceBytes(), List.of(new TitleFile("title", title.bytes())));
        this.origin = new Host((double) world.scenario.egressLimit(), Pipe.UNLIMITED, 0);
    }

    @Override
    public void connect(Peer dialler, Peer remote) {
        Connection connection = open(hostOf(dialler), hostOf(remote), settings.latencyMillis());
        WireLink near = new WireLink(world, layout, dialler, connection.out(), hostOf(dialler).shaper);
        WireLink far = new WireLink(world, layout, remote, connection.in(), hostOf(remote).shaper);
        near.connectTo(far);
        far.connectTo(near);
        connection.in().write(Handshake.LENGTH, () -> near.open(true));
        far.open(false);
    }

    @Override
    public void sendToAll(Peer sender, Collection<PeerTransport.Link> links, PeerMessage message) {
        List.copyOf(links).forEach(link -> link.send(message));
    }

    @Override
    public void request(Peer peer, String reason, Consumer<Response> onArrived) {
        Host host = hostOf(peer);
        long latencyMillis = settings.originLatencyMillis();
        boolean isNew = host.idleToOrigin.isEmpty();
        Connection connection = isNew ? open(host, origin, latencyMillis) : host.idleToOrigin.removeLast();
        connection.in().onPayload(bytes -> world.counters.onOriginBytes(reason, bytes));
        world.agenda.after(
                isNew ? HANDSHAKE_ROUND_TRIPS * 2 * latencyMillis : 0,
                () -> connection.out().write(REQUEST_BYTES, () -> onArrived.accept(new TcpResponse(host, connection))));
    }

    @Override
    public long uncountedOriginBytes() {
        return 0;
    }

    /** A viewer that uploads nothing still has an uplink for its requests and acknowledgements. */
    private Host hostOf(Peer peer) {
        double down = peer.downlink.capacity();
        double up = peer.uplink.capacity() > 0 ? peer.uplink.capacity() : down;
        return hosts.computeIfAbsent(peer, key -> new Host(up, down, settings.loss()));
    }

    private PacketQueue queue(double bytesPerSecond, double loss) {
        return new PacketQueue(
                world.agenda, random, new PacketQueue.Line(bytesPerSecond, settings.queueMillis(), loss));
    }

    private Connection open(Host from, Host to, long latencyMillis) {
        long delayMicros = latencyMillis * Agenda.MICROS_PER_MILLI;
        Route there = new Route(from.uplink, delayMicros, to.downlink);
        Route back = new Route(to.uplink, delayMicros, from.downlink);
        return new Connection(stream(there, back), stream(back, there));
    }

    private TcpStream stream(Route forward, Route back) {
        boolean isBbr = settings.model() == Scenario.Network.Model.BBR;
        return new TcpStream(world.agenda, forward, back, isBbr ? new Bbr(2 * forward.delayMicros()) : new Cubic());
    }

    private record TcpResponse(Host client, Connection connection) implements Response {
        @Override
        public void sendHead(Runnable onArrived) {
            connection.in().write(HEAD_BYTES, onArrived);
        }

        @Override
        public void end(Runnable onArrived) {
            finish(HEAD_BYTES, onArrived);
        }

        @Override
        public void sendMedia(int bytes, Runnable onSent, Runnable onArrived) {
            finish((int) (bytes * (1 + TLS_OVERHEAD)), () -> {
                onSent.run();
                onArrived.run();
            });
        }

        @Override
        public void abort() {
            connection.in().close();
            connection.out().close();
        }

        private void finish(int bytes, Runnable onArrived) {
            connection.in().write(bytes, () -> {
                client.idleToOrigin.addLast(connection);
                onArrived.run();
            });
        }
    }
}
