package dev.headwater.swarm.link;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.wire.Block;
import dev.headwater.swarm.wire.WireMessage;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Asks for a piece block by block, leaving out its padding, and joins the blocks that come. */
final class PieceAssembler {
    /** Two megabytes in flight, and below the 250 requests that BEP 10 says a client queues by default. */
    static final int MAX_BLOCKS_IN_FLIGHT = 128;

    private final PieceLayout layout;
    private final PeerLink.Shell shell;
    private final Map<Integer, Partial> partials = new LinkedHashMap<>();
    private final Deque<Block> unsent = new ArrayDeque<>();
    private final Set<Block> inFlight = new LinkedHashSet<>();

    PieceAssembler(PieceLayout layout, PeerLink.Shell shell) {
        this.layout = layout;
        this.shell = shell;
    }

    void request(int piece) {
        int length = layout.lengthOf(piece);
        partials.put(piece, new Partial(length));
        for (int offset = 0; offset < length; offset += Block.MAX_LENGTH) {
            unsent.add(new Block(piece, offset, Math.min(Block.MAX_LENGTH, length - offset)));
        }
        sendRequests();
    }

    /** The piece's first bytes, up to the first block that has yet to come. */
    Bytes receivedPartOf(int piece) {
        Partial partial = partials.get(piece);
        return partial == null
                ? Bytes.adopt(new byte[0])
                : Bytes.read(ByteBuffer.wrap(partial.content), partial.inOrder);
    }

    void cancel(int piece) {
        forget(piece).forEach(block -> shell.write(new WireMessage.Cancel(block)));
        sendRequests();
    }

    /** A block that is not in flight is dropped: it may have crossed a cancel or a choke on the way. */
    void onData(WireMessage.Data data) {
        Partial partial = partials.get(data.piece());
        if (partial == null || !inFlight.remove(data.block())) {
            return;
        }
        data.content()
                .buffer()
                .get(partial.content(), data.offset(), data.content().length());
        partial.lacking -= data.content().length();
        partial.inOrder += data.offset() == partial.inOrder ? data.content().length() : 0;
        sendRequests();
        if (partial.lacking == 0) {
            partials.remove(data.piece());
            shell.deliverPiece(data.piece(), Bytes.adopt(partial.content()));
        }
    }

    void onReject(Block block) {
        if (inFlight.remove(block)) {
            cancel(block.piece());
            shell.deliver(new PeerMessage.Reject(block.piece()));
        }
    }

    /** Under BEP 3 a choke drops every request. Under BEP 6 each one that was sent still gets its own answer. */
    void onChoke(boolean rejectsFollow) {
        if (!rejectsFollow) {
            for (int piece : List.copyOf(partials.keySet())) {
                forget(piece);
                shell.deliver(new PeerMessage.Reject(piece));
            }
        }
    }

    private List<Block> forget(int piece) {
        partials.remove(piece);
        unsent.removeIf(block -> block.piece() == piece);
        List<Block> sent =
                inFlight.stream().filter(block -> block.piece() == piece).toList();
        sent.forEach(inFlight::remove);
        return sent;
    }

    private void sendRequests() {
        while (!unsent.isEmpty() && inFlight.size() < MAX_BLOCKS_IN_FLIGHT) {
            Block block = unsent.remove();
            inFlight.add(block);
            shell.write(new WireMessage.Request(block));
        }
    }

    private static final class Partial {
        private final int length;
        private byte[] content = new byte[0];
        private int lacking;

        /** How many bytes have come in order from the start. */
        private int inOrder;

        Partial(int length) {
            this.length = length;
            this.lacking = length;
        }

        /**
         * Allocated only when the first block comes, because a request spends most of its time in the neighbour's
         * queue.
         */
        byte[] content() {
            content = content.length == length ? content : new byte[length];
            return content;
        }
    }
}
