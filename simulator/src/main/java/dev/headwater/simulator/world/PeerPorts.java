package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Timer;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.session.internal.port.EngineTimer;
import dev.headwater.swarm.session.internal.port.Hasher;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.session.internal.port.PieceStore;
import dev.headwater.swarm.session.internal.port.TrackerClient;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.BitSet;
import java.util.Collection;
import java.util.function.Consumer;

/** Connects one simulated peer's session to the virtual clock, network, tracker and origin. */
final class PeerPorts implements PeerTransport, TrackerClient, OriginHttp, PieceStore, Hasher, EngineTimer {
    private static final long TIMEOUT_MILLIS = 5_000;

    private final World world;
    private final Origin origin;
    private final Tracker tracker;
    private final Peer peer;
    private final Timer wakeUp;
    private final OriginRate rate = new OriginRate();

    PeerPorts(World world, Origin origin, Tracker tracker, Peer peer) {
        this.world = world;
        this.origin = origin;
        this.tracker = tracker;
        this.peer = peer;
        this.wakeUp = new Timer(() -> peer.tell(SwarmSession::onWakeUp));
    }

    /**
     * TCP's or QUIC's handshake and then BitTorrent's: the other side is through after three hops, and this one after
     * four. A peer that is dialled by its id is first sent an offer and a path check, which take five hops more.
     */
    @Override
    public void dial(PeerAddress target) {
        long millis = (target.isAgent() ? 8 : 3) * world.scenario.network().latencyMillis();
        world.agenda.after(millis, () -> {
            Peer remote = world.peerAt(target);
            if (remote != null && peer.reaches(remote) && peer.isPresent() && !world.separates(peer, remote)) {
                world.network.connect(peer, remote);
            } else {
                world.agenda.after(
                        remote == null ? 0 : TIMEOUT_MILLIS - millis,
                        () -> peer.tell(session -> session.onDialFailure(target)));
            }
        });
    }

    @Override
    public void sendToAll(Collection<PeerTransport.Link> links, PeerMessage message) {
        world.network.sendToAll(peer, links, message);
    }

    @Override
    public int listenPort() {
        return Peer.PORT;
    }

    @Override
    public long firstLinkMillis() {
        return EngineConfig.TCP_FIRST_LINK_MILLIS;
    }

    @Override
    public boolean mayUpload() {
        return peer.uplink.capacity() > 0;
    }

    @Override
    public void announce(Command.AskTracker request, long bytesLeft) {
        if (world.partitioned.contains(peer)) {
            world.agenda.after(TIMEOUT_MILLIS, () -> peer.tell(SwarmSession::onTrackerFailure));
        } else {
            tracker.announce(peer, request);
        }
    }

    @Override
    public Runnable requestPiece(Command.AskOrigin request, int firstByte, OriginHttp.Listener listener) {
        if (world.partitioned.contains(peer)) {
            world.agenda.after(TIMEOUT_MILLIS, () -> peer.tell(session -> listener.onNoPiece()));
            return () -> {};
        }
        return origin.ask(peer, request, firstByte, listener);
    }

    @Override
    public void probe(String path, int bytes) {
        throw new UnsupportedOperationException("a simulated title has one rendition, so its player is never paced");
    }

    @Override
    public OriginRate rate() {
        return rate;
    }

    @Override
    public BitSet held() {
        return (BitSet) peer.held.clone();
    }

    @Override
    public boolean holds(int piece) {
        return peer.held.get(piece);
    }

    @Override
    public void put(int piece, Bytes content, Runnable onWritten) {
        world.counters.holders[piece] += holds(piece) ? 0 : 1;
        peer.held.set(piece);
        onWritten.run();
    }

    @Override
    public int roomAhead() {
        return Integer.MAX_VALUE;
    }

    /** Simulated pieces are all zeros, and a corrupt one has the wrong length. */
    @Override
    public void verify(int piece, Bytes content, Consumer<Boolean> onResult) {
        onResult.accept(content.length() == world.lengthOf(piece));
    }

    @Override
    public long nowMillis() {
        return world.agenda.nowMillis();
    }

    @Override
    public void wakeAt(long millis) {
        world.agenda.wakeBy(wakeUp, millis);
    }

    void cancelTimer() {
        world.agenda.cancel(wakeUp);
    }
}
