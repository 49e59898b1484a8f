package dev.headwater.swarm.link.internal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.link.UploadQueue;
import dev.headwater.swarm.wire.Block;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Serves one neighbour's requests in order. Each block waits in turn for the transport, its piece and the rate limiter.
 */
final class Uploader {
    private final UploadQueue queue;
    private final WireConnection.Host host;
    /** Kept from one block to the next, so that a piece is read from the store and verified only once. */
    private @Nullable LoadedPiece loaded;

    private boolean isWaiting;
    private boolean isLooping;

    private record LoadedPiece(int piece, Bytes content) {}

    Uploader(UploadQueue queue, WireConnection.Host host) {
        this.queue = queue;
        this.host = host;
    }

    /** A wait that ends at once calls this from inside the loop. The loop then goes on, and the stack does not grow. */
    void resume() {
        if (isLooping) {
            return;
        }
        isLooping = true;
        try {
            while (!isWaiting && host.isWritable() && queue.next().isPresent()) {
                isWaiting = true;
                advance(queue.next().get());
            }
        } finally {
            isLooping = false;
        }
    }

    private void advance(Block block) {
        if (loaded == null || loaded.piece() != block.piece()) {
            host.readPiece(block.piece(), content -> onRead(block, content));
            return;
        }
        Bytes content = loaded.content();
        if (block.offset() == 0) {
            host.onUpload(true);
        }
        host.whenAllowed(block.length(), () -> send(block, content));
    }

    private void onRead(Block block, Optional<Bytes> content) {
        loaded = content.isPresent() ? new LoadedPiece(block.piece(), content.get()) : null;
        if (loaded == null) {
            queue.cancel(block);
        }
        endWait();
    }

    /** The neighbour may have cancelled the block, or have been choked, while it waited. */
    private void send(Block block, Bytes content) {
        if (queue.serve(block, content)) {
            host.onBlockSent(block.length());
            if (block.offset() + block.length() >= content.length()) {
                loaded = null;
                host.onUpload(false);
            }
        }
        endWait();
    }

    private void endWait() {
        isWaiting = false;
        resume();
    }
}
