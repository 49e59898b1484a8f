package dev.headwater.agent.session;

import dev.headwater.swarm.format.Bytes;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * The reads that wait for a piece. Each is handed the bytes directly, so it gets on even if the cache keeps nothing.
 */
final class WaitingReads {
    /** By then neither peers nor origin have answered several attempts, and the player is better off with an error. */
    private static final long GIVE_UP_SECONDS = 60;

    private final EventLoop loop;
    private final Map<Integer, Waiting> byReader = new HashMap<>();

    WaitingReads(EventLoop loop) {
        this.loop = loop;
    }

    /** Completes with the piece, or empty if the wait is ended. */
    CompletableFuture<Optional<Bytes>> add(int reader, int piece) {
        CompletableFuture<Optional<Bytes>> content = new CompletableFuture<>();
        Future<?> timeout = loop.schedule(
                () -> content.completeExceptionally(
                        new IOException("neither a peer nor the origin has sent piece " + piece)),
                GIVE_UP_SECONDS,
                TimeUnit.SECONDS);
        byReader.put(reader, new Waiting(piece, content));
        return content.whenComplete((result, failure) -> {
            timeout.cancel(false);
            byReader.remove(reader);
        });
    }

    void deliver(int piece, Bytes content) {
        byReader.values().stream()
                .filter(waiting -> waiting.piece() == piece)
                .toList()
                .forEach(waiting -> waiting.content().complete(Optional.of(content)));
    }

    void end(int reader) {
        Waiting waiting = byReader.get(reader);
        if (waiting != null) {
            waiting.content().complete(Optional.empty());
        }
    }

    void endAll() {
        List.copyOf(byReader.keySet()).forEach(this::end);
    }

    private record Waiting(int piece, CompletableFuture<Optional<Bytes>> content) {}
}
