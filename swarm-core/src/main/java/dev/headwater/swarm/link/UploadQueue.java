package dev.headwater.swarm.link;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.wire.Block;
import dev.headwater.swarm.wire.WireMessage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/** The blocks that a neighbour has asked for. Under BEP 6 each leaves the queue as exactly one block or one reject. */
public final class UploadQueue {
    /** Told to the neighbour as "reqq". */
    static final int CAPACITY = 500;

    private final PieceLayout layout;
    private final boolean sendsRejects;
    private final PeerLink.Shell shell;
    private final Deque<Block> blocks = new ArrayDeque<>();
    private boolean choked = true;

    UploadQueue(PieceLayout layout, boolean sendsRejects, PeerLink.Shell shell) {
        this.layout = layout;
        this.sendsRejects = sendsRejects;
        this.shell = shell;
    }

    /** The block to serve next. It stays queued, and can still be cancelled, until it is served or refused. */
    public Optional<Block> next() {
        return Optional.ofNullable(blocks.peek());
    }

    /** Sends a block out of its piece's content, unless the request has been withdrawn; says whether it did. */
    public boolean serve(Block block, Bytes pieceContent) {
        if (!blocks.remove(block)) {
            return false;
        }
        shell.write(new WireMessage.Data(block.piece(), block.offset(), contentOf(block, pieceContent)));
        return true;
    }

    /** A stock client may ask for the padding beyond a piece's content, and is sent zeros. */
    private static Bytes contentOf(Block block, Bytes piece) {
        if (block.offset() + block.length() <= piece.length()) {
            return piece.slice(block.offset(), block.length());
        }
        byte[] padded = new byte[block.length()];
        int start = Math.min(block.offset(), piece.length());
        piece.buffer().position(start).get(padded, 0, piece.length() - start);
        return Bytes.adopt(padded);
    }

    /** Takes a block out of the queue unserved. */
    public void cancel(Block block) {
        if (blocks.remove(block)) {
            reject(block);
        }
    }

    void add(Block block) {
        int piece = PeerLink.checkedPiece(block.piece(), layout.pieceCount());
        if (block.length() == 0 || (long) block.offset() + block.length() > layout.paddedLengthOf(piece)) {
            throw new FormatException("a request is empty, or reaches past the end of its piece");
        }
        if (choked || block.length() > Block.MAX_LENGTH || blocks.size() >= CAPACITY) {
            reject(block);
        } else {
            blocks.add(block);
        }
    }

    void choke() {
        choked = true;
        shell.write(WireMessage.Flag.CHOKE);
        while (!blocks.isEmpty()) {
            reject(blocks.remove());
        }
    }

    void unchoke() {
        choked = false;
        shell.write(WireMessage.Flag.UNCHOKE);
    }

    private void reject(Block block) {
        if (sendsRejects) {
            shell.write(new WireMessage.Reject(block));
        }
    }
}
