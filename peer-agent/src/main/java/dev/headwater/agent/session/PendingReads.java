package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The reads that wait for a piece. Each is handed the bytes directly, so it finishes even if the cache keeps nothing.
 */
final class PendingReads {
    /** By then neither peers nor origin have answered several attempts, and the player is better off with an error. */
    private static final long TIMEOUT_MILLIS = 60_000;

    private final Clock clock;
    private final Map<Integer, Waiting> byReader = new HashMap<>();

    PendingReads(Clock clock) {
        this.clock = clock;
    }

    /** Completes with the piece, or empty if the wait is ended. */
    CompletableFuture<Optional<Bytes>> add(int reader, int piece) {
        CompletableFuture<Optional<Bytes>> content = new CompletableFuture<>();
        Runnable cancelTimeout = clock.schedule(
                TIMEOUT_MILLIS,
                () -> content.completeExceptionally(
                        new IOException("neither a peer nor the origin has sent piece " + piece)));
        byReader.put(reader, new Waiting(piece, content));
        return content.whenComplete((result, failure) -> {
            cancelTimeout.run();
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
