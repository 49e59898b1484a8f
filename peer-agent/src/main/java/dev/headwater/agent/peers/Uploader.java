package dev.headwater.agent.peers;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.link.UploadQueue;
import dev.headwater.swarm.scheduler.Pacer;
import dev.headwater.swarm.wire.Block;
import io.netty.channel.Channel;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Serves one neighbour's requests in order, waiting in turn for the piece, the upload limit and the socket. */
final class Uploader {
    private static final int NO_PIECE = -1;

    private final Channel channel;
    private final Swarm swarm;
    private final UploadQueue queue;
    private final Pacer limit;
    private final AgentMetrics metrics;
    private final Consumer<Boolean> onUpload;
    /** Kept between blocks, so that a piece is read and checked once. */
    private Optional<Bytes> content = Optional.empty();

    private int piece = NO_PIECE;
    private boolean busy;

    Uploader(
            Channel channel,
            Swarm swarm,
            UploadQueue queue,
            Pacer limit,
            AgentMetrics metrics,
            Consumer<Boolean> onUpload) {
        this.onUpload = onUpload;
        this.channel = channel;
        this.swarm = swarm;
        this.queue = queue;
        this.limit = limit;
        this.metrics = metrics;
    }

    /** Carries on as far as it can without waiting. Each wait calls this again when it ends. */
    void resume() {
        while (!busy && channel.isWritable() && queue.next().isPresent()) {
            busy = true;
            busy = !advance(queue.next().get());
        }
    }

    /** Returns false if it has begun a wait. */
    private boolean advance(Block block) {
        if (block.piece() != piece) {
            swarm.pieceToUpload(block.piece())
                    .thenAcceptAsync(
                            read -> {
                                piece = block.piece();
                                content = read;
                                wake();
                            },
                            channel.eventLoop());
            return false;
        }
        if (content.isEmpty()) {
            piece = NO_PIECE;
            queue.cancel(block);
            return true;
        }
        Bytes whole = content.get();
        if (block.offset() == 0) {
            onUpload.accept(true);
        }
        long waitNanos = limit.reserve(block.length(), System.nanoTime());
        if (waitNanos == 0) {
            serve(block, whole);
            return true;
        }
        Runnable later = () -> {
            serve(block, whole);
            wake();
        };
        channel.eventLoop().schedule(later, waitNanos, TimeUnit.NANOSECONDS);
        return false;
    }

    private void serve(Block block, Bytes whole) {
        if (queue.serve(block, whole)) {
            metrics.onBytesUploaded(block.length());
            swarm.onBytesUploaded(block.length());
            if (block.offset() + block.length() >= whole.length()) {
                piece = NO_PIECE;
                content = Optional.empty();
                onUpload.accept(false);
            }
        }
    }

    private void wake() {
        busy = false;
        resume();
    }
}
