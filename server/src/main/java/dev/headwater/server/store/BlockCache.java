package dev.headwater.server.store;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A disk cache for the content in a bucket. Each block is a file, so that it can be sent with sendfile. Concurrent
 * requests for a missing block share one read. The least recently used block is evicted first, but never while a
 * response is using it, so only responses in progress can take the cache past its size. It is thread-safe.
 */
final class BlockCache implements AutoCloseable {
    /** Small enough that a first frame does not wait for it, and large enough to be worth a request. */
    static final int BLOCK_BYTES = 1 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(BlockCache.class);
    private static final int READS_AT_ONCE = 32;

    private final Path folder;
    private final long maxBytes;
    private final Source source;
    private final Counter hits;
    private final Counter misses;
    private final Counter failures;
    private final ExecutorService readers =
            Executors.newFixedThreadPool(READS_AT_ONCE, new DefaultThreadFactory("s3-read", true));
    private final Map<BlockId, Block> blocks = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;
    private long nextFileNumber;

    /** Reads from the bucket. It blocks, and returns fewer bytes if the content ends sooner. */
    @FunctionalInterface
    interface Source {
        byte[] read(UUID key, long offset, int length) throws IOException;
    }

    private record BlockId(UUID key, long start) {}

    private static final class Block {
        final Path file;
        final CompletableFuture<Integer> length = new CompletableFuture<>();
        int bytes;
        int pins;

        Block(Path file) {
            this.file = file;
        }
    }

    /** The folder must be empty, and nothing else may use it. */
    BlockCache(Path folder, long maxBytes, Source source, MeterRegistry registry) {
        this.folder = folder;
        this.maxBytes = maxBytes;
        this.source = source;
        this.hits = lookUps("hit", registry);
        this.misses = lookUps("miss", registry);
        this.failures = Counter.builder("headwater.media.cache.failures")
                .description("Blocks that could not be read from the bucket, or written to the disk")
                .register(registry);
        Gauge.builder("headwater.media.cache", this::bytes)
                .baseUnit("bytes")
                .description("What the cache of the bucket holds")
                .register(registry);
    }

    /**
     * Returns the part of a range that lies in its first block. If the range goes further, the next block is
     * prefetched.
     */
    CompletableFuture<TitleStore.Span> lend(UUID key, long offset, long length) {
        long start = offset - offset % BLOCK_BYTES;
        long lent = Math.min(length, start + BLOCK_BYTES - offset);
        Block block = pin(new BlockId(key, start));
        if (lent < length) {
            Block next = pin(new BlockId(key, start + BLOCK_BYTES));
            next.length.whenComplete((read, failure) -> unpin(next));
        }
        return block.length
                .thenApply(read -> {
                    if (start + read < offset + lent) {
                        throw new UncheckedIOException(new IOException("the stored content " + key + " is cut off"));
                    }
                    return new TitleStore.Span(block.file, offset - start, lent, () -> unpin(block));
                })
                .whenComplete((span, failure) -> {
                    if (failure != null) {
                        unpin(block);
                    }
                });
    }

    synchronized Optional<TitleStore.Span> lendAtOnce(UUID key, long offset, long length) {
        BlockId id = new BlockId(key, offset - offset % BLOCK_BYTES);
        Block block = blocks.get(id);
        // A block whose read has failed is removed from the map, so getNow does not throw.
        if (block == null || id.start() + block.length.getNow(0) < offset + length) {
            return Optional.empty();
        }
        pin(id);
        return Optional.of(new TitleStore.Span(block.file, offset - id.start(), length, () -> unpin(block)));
    }

    synchronized long bytes() {
        return bytes;
    }

    private synchronized Block pin(BlockId id) {
        Block known = blocks.get(id);
        Block block = known != null ? known : new Block(folder.resolve(Long.toString(nextFileNumber++)));
        block.pins++;
        (known != null ? hits : misses).increment();
        if (known == null) {
            blocks.put(id, block);
            readers.execute(() -> read(id, block));
        }
        return block;
    }

    private void unpin(Block block) {
        synchronized (this) {
            if (--block.pins > 0 || bytes <= maxBytes) {
                return;
            }
        }
        readers.execute(() -> evict().forEach(BlockCache::delete));
    }

    private void read(BlockId id, Block block) {
        try {
            byte[] content = source.read(id.key(), id.start(), BLOCK_BYTES);
            synchronized (this) {
                block.bytes = content.length;
                bytes += content.length;
            }
            evict().forEach(BlockCache::delete);
            Files.write(block.file, content);
            block.length.complete(content.length);
        } catch (IOException | RuntimeException e) {
            synchronized (this) {
                blocks.remove(id);
                bytes -= block.bytes;
            }
            failures.increment();
            delete(block.file);
            block.length.completeExceptionally(e);
        }
    }

    private synchronized List<Path> evict() {
        List<Path> files = new ArrayList<>();
        for (Iterator<Block> oldest = blocks.values().iterator(); bytes > maxBytes && oldest.hasNext(); ) {
            Block block = oldest.next();
            if (block.pins == 0) {
                oldest.remove();
                bytes -= block.bytes;
                files.add(block.file);
            }
        }
        return files;
    }

    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.warn("Cannot remove a block from the cache: {}", e.toString());
        }
    }

    private static Counter lookUps(String result, MeterRegistry registry) {
        return Counter.builder("headwater.media.cache.requests")
                .description("Blocks asked of the cache; each miss is one read from the bucket")
                .tag("result", result)
                .register(registry);
    }

    @Override
    public void close() {
        readers.shutdownNow();
    }
}
