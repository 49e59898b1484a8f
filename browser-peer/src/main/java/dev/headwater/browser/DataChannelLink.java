package dev.headwater.browser;

import static java.util.Objects.requireNonNull;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.link.internal.WireConnection;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.session.internal.SwarmSession;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A data channel to one neighbour, read as a stream of bytes: the handshakes, and then a {@link WireConnection}. */
final class DataChannelLink implements PeerTransport.Link, WireConnection.Host {
    /** Uploads wait while this much has yet to leave, so that other messages do not queue behind them for long. */
    private static final int SEND_WINDOW_BYTES = 256 << 10;

    private final int number;
    private final PeerId peer;
    private final boolean dialled;
    private final Context context;
    /** Null until the neighbour's handshake has come. */
    private @Nullable WireConnection wire;
    /** The start of a message whose end has not come yet. */
    private byte[] unread = new byte[0];

    private int unsentBytes;
    private boolean closed;

    /** What all of a tab's links share. */
    record Context(
            Handshake ours, PieceLayout layout, MemoryStore store, SwarmSession session, WebRtcTransport transport) {}

    DataChannelLink(int number, PeerId peer, boolean dialled, Context context) {
        this.number = number;
        this.peer = peer;
        this.dialled = dialled;
        this.context = context;
    }

    /** Both ends know the title already, so neither waits for the other's handshake before it sends its own. */
    void sendHandshake() {
        transmit(context.ours().encode());
    }

    void sendKeepAlive() {
        if (wire != null) {
            write(WireMessage.Flag.KEEP_ALIVE);
        }
    }

    /** Throws {@link FormatException} if the neighbour breaks the protocol. */
    void receive(byte[] data) {
        ByteBuffer input = ByteBuffer.allocate(unread.length + data.length)
                .put(unread)
                .put(data)
                .flip();
        if (wire == null) {
            Handshake.read(input).ifPresent(this::onHandshake);
        }
        while (wire != null && !closed) {
            WireMessage message = WireCodec.read(input).orElse(null);
            if (message == null) {
                break;
            }
            wire.receive(message);
        }
        unread = new byte[input.remaining()];
        input.get(unread);
        if (unsentBytes > WireConnection.MAX_UNSENT_BYTES) {
            throw new FormatException("the neighbour does not read what it is sent");
        }
        resumeUploads();
    }

    void onDrained() {
        unsentBytes = 0;
        resumeUploads();
    }

    void onClosed() {
        closed = true;
        if (wire != null) {
            context.session().onDisconnected(number);
        } else if (dialled) {
            context.session().onDialFailure(PeerAddress.ofTab(peer));
        }
    }

    @Override
    public void send(PeerMessage message) {
        requireNonNull(wire).send(message);
    }

    @Override
    public Bytes receivedPartOf(int piece) {
        return requireNonNull(wire).receivedPartOf(piece);
    }

    @Override
    public void close() {
        context.transport().close(number);
    }

    @Override
    public void write(WireMessage message) {
        transmit(WireCodec.encode(message));
    }

    @Override
    public boolean isWritable() {
        return !closed && unsentBytes < SEND_WINDOW_BYTES;
    }

    @Override
    public void deliver(PeerMessage message) {
        context.session().onMessage(number, message);
    }

    @Override
    public void deliverPiece(int piece, Bytes content) {
        context.session().onPieceFromPeer(number, piece, content);
    }

    @Override
    public void readPiece(int piece, Consumer<Optional<Bytes>> onRead) {
        onRead.accept(context.store().get(piece));
    }

    @Override
    public void onUpload(boolean underWay) {
        context.session().onUpload(number, underWay);
    }

    private void onHandshake(Handshake theirs) {
        if (!theirs.infoHash().equals(context.ours().infoHash())
                || !theirs.peerId().equals(peer)) {
            throw new FormatException("the handshake names another title or peer than the tracker did");
        }
        wire = new WireConnection(context.layout(), theirs, this);
        context.session().onConnected(number, this, peer, PeerAddress.ofTab(peer), dialled);
    }

    private void resumeUploads() {
        if (wire != null) {
            wire.resumeUploads();
        }
    }

    private void transmit(ByteBuffer encoded) {
        if (!closed) {
            unsentBytes += encoded.limit();
            byte[] data = new byte[encoded.remaining()];
            encoded.get(data);
            context.transport().send(number, data);
        }
    }
}
