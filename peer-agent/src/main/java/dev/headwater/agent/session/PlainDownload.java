package dev.headwater.agent.session;

import dev.headwater.agent.origin.Chunk;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.swarm.http.ByteRange;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Fetches one file from the origin by plain HTTP, a chunk at a time, and holds the latest chunk for its reader. */
final class PlainDownload {
    /**
     * Small, because the swarm usually takes over after the first; a whole number of pieces, so that none is wasted.
     */
    static final int FIRST_CHUNK_BYTES = 256 << 10;

    static final int LATER_CHUNK_BYTES = 1 << 20;

    private final TitlePath address;
    private final OriginClient origin;
    private final Consumer<Chunk> onChunk;
    private final Runnable onOriginShort;
    private State state = new NotStarted();
    private long fetchedBytes;
    private boolean isAbandoned;

    private sealed interface State {}

    private record NotStarted() implements State {}

    /** The first chunk's head and first byte have come, and can be sent to the player. The rest is on its way. */
    private record Arriving(Chunk firstByte, CompletableFuture<?> rest) implements State {}

    private record Buffered(Chunk chunk) implements State {}

    PlainDownload(TitlePath address, OriginClient origin, Consumer<Chunk> onChunk, Runnable onOriginShort) {
        this.onOriginShort = onOriginShort;
        this.address = address;
        this.origin = origin;
        this.onChunk = onChunk;
    }

    /** What is on its way will not be played, so nobody is told when it comes. */
    void abandon() {
        isAbandoned = true;
    }

    boolean hasStarted() {
        return !(state instanceof NotStarted);
    }

    long fetchedBytes() {
        return fetchedBytes;
    }

    /** The chunk in hand, if it contains that byte. */
    Optional<Chunk> chunkAt(long offset) {
        Chunk held = state instanceof Arriving arriving
                ? arriving.firstByte()
                : state instanceof Buffered buffered ? buffered.chunk() : null;
        return Optional.ofNullable(held).filter(chunk -> offset >= chunk.offset() && offset < chunk.end());
    }

    /** Present until the first chunk has come whole. If that download broke off, it stays present and has failed. */
    Optional<CompletableFuture<?>> restOfFirstChunk() {
        return state instanceof Arriving arriving ? Optional.of(arriving.rest()) : Optional.empty();
    }

    /** Fetches the first chunk of a range, and completes as soon as the response has described the file. */
    CompletableFuture<ServedFile> start(ByteRange wanted) {
        CompletableFuture<ServedFile> described = new CompletableFuture<>();
        CompletableFuture<Void> rest = new CompletableFuture<>();
        Consumer<Chunk> onFirstByte = firstByte -> {
            state = new Arriving(firstByte, rest);
            described.complete(firstByte.file());
        };
        fetch(wanted.first(), wanted.last(), onFirstByte).whenComplete((whole, failure) -> {
            if (failure == null) {
                described.complete(whole.file());
                rest.complete(null);
            } else {
                described.completeExceptionally(failure);
                rest.completeExceptionally(failure);
            }
        });
        return described;
    }

    /** Fetches the next chunk, which starts at {@code first} and ends at {@code last} or before. */
    CompletableFuture<Chunk> fetch(long first, long last) {
        return fetch(first, last, firstByte -> {});
    }

    private CompletableFuture<Chunk> fetch(long first, long last, Consumer<Chunk> onFirstByte) {
        int size = hasStarted() ? LATER_CHUNK_BYTES : FIRST_CHUNK_BYTES;
        // The chunk ends on a multiple of the first chunk's size, so that the next one starts with a whole piece.
        int length = (int) Math.min(size - first % FIRST_CHUNK_BYTES - 1, last - first) + 1;
        return origin.chunk(address, first, length, onFirstByte, onOriginShort).thenApply(chunk -> {
            if (isAbandoned) {
                return chunk;
            }
            state = new Buffered(chunk);
            fetchedBytes += chunk.content().length();
            onChunk.accept(chunk);
            return chunk;
        });
    }
}
