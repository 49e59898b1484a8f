package dev.headwater.browser;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.link.PeerLink;
import dev.headwater.swarm.link.UploadQueue;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Block;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A data channel to one neighbour, read as a stream of bytes: the handshakes, and then a {@link PeerLink}. */
final class Link implements PeerLink.Shell {
    /** Uploads wait while this much has yet to leave, so that other messages do not queue behind them for long. */
    private static final int WINDOW_BYTES = 256 << 10;

    /** Only a neighbour that asks without ever reading can pile up this much. */
    private static final int MAX_UNSENT_BYTES = 2 << 20;

    private final int number;
    private final PeerId peer;
    private final boolean dialled;
    private final Links.Surroundings around;
    private @Nullable PeerLink link;
    private byte[] unread = new byte[0];
    private int unsentBytes;
    private boolean closed;

    Link(int number, PeerId peer, boolean dialled, Links.Surroundings around) {
        this.number = number;
        this.peer = peer;
        this.dialled = dialled;
        this.around = around;
    }

    /** Both ends know the title already, so neither needs the other's handshake for its own. */
    void greet() {
        transmit(around.handshake().encode());
    }

    /** Throws {@link FormatException} if the neighbour breaks the protocol. */
    void receive(byte[] data) {
        ByteBuffer input = ByteBuffer.allocate(unread.length + data.length)
                .put(unread)
                .put(data)
                .flip();
        if (link == null) {
            Handshake.read(input).ifPresent(this::onGreeted);
        }
        while (link != null && !closed) {
            WireMessage message = WireCodec.read(input).orElse(null);
            if (message == null) {
                break;
            }
            link.receive(message);
            if (message instanceof WireMessage.Cancel && link.uploads().next().isEmpty()) {
                tellUpload(false);
            }
        }
        unread = new byte[input.remaining()];
        input.get(unread);
        if (unsentBytes > MAX_UNSENT_BYTES) {
            throw new FormatException("the neighbour does not read what it is sent");
        }
        upload();
    }

    void onDrained() {
        unsentBytes = 0;
        upload();
    }

    void send(PeerMessage message) {
        if (link != null) {
            link.send(message);
        }
    }

    void keepAlive() {
        if (link != null) {
            write(WireMessage.Flag.KEEP_ALIVE);
        }
    }

    /** Tells the engine, which ignores a link that it has closed itself. */
    void onClosed() {
        closed = true;
        if (link != null) {
            around.driver().tell((engine, now) -> engine.onDisconnected(now, number));
        } else if (dialled) {
            around.driver().tell((engine, now) -> engine.onDialFailure(now, PeerAddress.ofTab(peer)));
        }
    }

    @Override
    public void write(WireMessage message) {
        transmit(WireCodec.encode(message));
    }

    @Override
    public void deliver(PeerMessage message) {
        around.driver().tell((engine, now) -> engine.onMessage(now, number, message));
    }

    @Override
    public void deliverPiece(int piece, Bytes content) {
        around.intake().fromPeer(number, piece, content);
    }

    private void onGreeted(Handshake theirs) {
        if (!theirs.infoHash().equals(around.handshake().infoHash())
                || !theirs.peerId().equals(peer)) {
            throw new FormatException("the handshake names another title or peer than the tracker did");
        }
        link = new PeerLink(around.layout(), theirs, this);
        around.driver().tell((engine, now) -> engine.onConnected(now, number, peer, PeerAddress.ofTab(peer), dialled));
    }

    private void upload() {
        while (link != null
                && !closed
                && unsentBytes < WINDOW_BYTES
                && link.uploads().next().isPresent()) {
            serve(link.uploads(), link.uploads().next().get());
        }
    }

    private void serve(UploadQueue queue, Block block) {
        Bytes content = around.store().get(block.piece());
        if (content == null) {
            queue.cancel(block);
            return;
        }
        if (block.offset() == 0) {
            tellUpload(true);
        }
        if (queue.serve(block, content) && block.offset() + block.length() >= content.length()) {
            tellUpload(false);
        }
    }

    private void tellUpload(boolean underWay) {
        around.driver().tell((engine, now) -> engine.onUpload(now, number, underWay));
    }

    private void transmit(ByteBuffer encoded) {
        if (!closed) {
            unsentBytes += encoded.limit();
            byte[] data = new byte[encoded.remaining()];
            encoded.get(data);
            around.page().send(number, data);
        }
    }
}
