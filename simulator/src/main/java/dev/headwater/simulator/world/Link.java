package dev.headwater.simulator.world;

import dev.headwater.simulator.network.Flow;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.wire.Block;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection on the {@link IdealNetwork}. It does for whole pieces what an agent's wire layer does for
 * blocks: serves requests in order while the other end is unchoked, and rejects them otherwise.
 */
final class Link implements PeerTransport.Link {
    private static final int NO_PIECE = -1;
    private static final Bytes NO_BYTES = Bytes.adopt(new byte[0]);

    final Peer owner;
    final int number;
    final List<Integer> requests = new ArrayList<>(2);
    boolean open;
    boolean choking = true;
    int sending = NO_PIECE;

    private final World world;
    private final Link other;

    private @Nullable Flow flow;

    /** Makes both ends of a connection. Each end is closed until {@link #open} tells its peer of it. */
    Link(World world, Peer owner, Peer remote) {
        this.world = world;
        this.owner = owner;
        this.number = owner.nextLinkNumber();
        this.other = new Link(world, remote, this);
    }

    private Link(World world, Peer owner, Link other) {
        this.world = world;
        this.owner = owner;
        this.number = owner.nextLinkNumber();
        this.other = other;
    }

    Link other() {
        return other;
    }

    void open(boolean dialled) {
        if (!owner.isPresent()) {
            world.wire.post(other::onClosedByOther);
            return;
        }
        open = true;

        owner.links.put(number, this);
        owner.session.onConnected(number, this, other.owner.id, other.owner.address, dialled);
    }

    /** A piece comes in blocks, as on a real link. The papers, whose player has no buffer, move whole pieces only. */
    @Override
    public Bytes receivedPartOf(int piece) {
        if (other.sending != piece
                || other.flow == null
                || world.scenario.playback().bufferMillis() == 0) {
            return NO_BYTES;
        }
        long bytes = Math.min(other.flow.carried(world.agenda.now()), world.lengthOf(piece) - 1);
        return world.contentOf(piece).slice(0, (int) (bytes - bytes % Block.MAX_LENGTH));
    }

    @Override
    public void close() {
        drop();
        world.wire.post(other::onClosedByOther);
    }

    @Override
    public void send(PeerMessage message) {
        boolean isQuery = message instanceof PeerMessage.ChainQuery;
        world.counters.queries += isQuery ? 1 : 0;
        (isQuery || message instanceof PeerMessage.ChainReply ? world.queryWire : world.wire)
                .post(() -> other.receive(message));
        if (message == Signal.CHOKE || message == Signal.UNCHOKE) {
            choking = message == Signal.CHOKE;
            if (choking && flow != null) {
                requests.add(0, sending);
                stopSending();
            }
            requests.forEach(piece -> send(new PeerMessage.Reject(piece)));
            requests.clear();
        }
    }

    void receive(PeerMessage message) {
        if (!open || world.separates(owner, other.owner)) {
            return;
        }
        if (other.owner.behaviour == PeerBehaviour.FALSE_CPA_REPLIES
                && message instanceof PeerMessage.ChainReply reply) {
            BitSet all = new BitSet();
            all.set(0, world.times.pieceCount());
            owner.session.onMessage(
                    number,
                    new PeerMessage.ChainReply(
                            reply.requester(), reply.sequence(), reply.responder(), all, Integer.MAX_VALUE));
        } else if (message instanceof PeerMessage.Request request) {
            onRequest(request.piece());
        } else if (message instanceof PeerMessage.Cancel cancel) {
            onCancel(cancel.piece());
        } else {
            owner.session.onMessage(number, message);
        }
    }

    private void onRequest(int piece) {
        if (choking || !owner.held.get(piece) || owner.behaviour == PeerBehaviour.REJECTING) {
            send(new PeerMessage.Reject(piece));
        } else if (owner.behaviour != PeerBehaviour.UNRESPONSIVE) {
            requests.add(piece);
            serveNext();
        }
    }

    private void onCancel(int piece) {
        if (sending == piece) {
            stopSending();
            owner.session.onUpload(number, false);
            serveNext();
        }
        requests.remove(Integer.valueOf(piece));
    }

    private void serveNext() {
        if (flow == null && !requests.isEmpty()) {
            sending = requests.remove(0);
            flow = world.bandwidth.start(owner.uplink, other.owner.downlink, world.lengthOf(sending), this::onSent);
            owner.session.onUpload(number, true);
        }
    }

    private void onSent() {
        int piece = sending;
        flow = null;
        sending = NO_PIECE;
        world.counters.peerBytes += world.lengthOf(piece);
        world.wire.post(() -> {
            if (!other.open || world.separates(owner, other.owner)) {
                return;
            }
            Bytes content = owner.behaviour == PeerBehaviour.CORRUPTING ? NO_BYTES : world.contentOf(piece);
            other.owner.session.onPieceFromPeer(other.number, piece, content);
        });
        owner.session.onUpload(number, false);
        serveNext();
    }

    private void stopSending() {
        if (flow != null) {
            world.counters.peerBytes += world.bandwidth.stop(flow);
            flow = null;
            sending = NO_PIECE;
        }
    }

    /** Closes both ends at once, as TCP does when packets have been lost for too long. */
    void reset() {
        onClosedByOther();
        other.onClosedByOther();
    }

    private void onClosedByOther() {
        if (open) {
            drop();
            owner.tell(session -> session.onDisconnected(number));
        }
    }

    private void drop() {
        open = false;
        owner.links.remove(number);
        requests.clear();
        stopSending();
    }
}
