package dev.headwater.server.store;

import dev.headwater.swarm.format.Bytes;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * Stores titles in a bucket that several servers share, under the same names as on a disk: {@code v1/KEY/content} and
 * {@code v1/KEY/index}. The marker is {@code unsettled/v1/KEY}, so that markers can be listed without listing every
 * title. The local disk holds only a cache and temporary files, which are deleted at every start.
 *
 * <p>A marker counts as abandoned after a day.
 */
public final class BucketStore implements TitleStore, AutoCloseable {
    /** A younger marker may belong to a publish or delete that another server is still working on. */
    private static final Duration ABANDONED_AFTER = Duration.ofHours(24);

    private static final String MARKERS = "unsettled/v1/";
    private static final int READ_AHEAD_BYTES = 8 << 20;

    private final Bucket bucket;
    private final Path scratch;
    private final BlockCache cache;
    private final Clock clock;

    public BucketStore(Bucket bucket, Path folder, long cacheBytes, Clock clock, MeterRegistry registry)
            throws IOException {
        this.bucket = bucket;
        this.clock = clock;
        requireCopied(folder);
        this.scratch = emptied(folder.resolve("scratch"));
        this.cache = new BlockCache(
                emptied(folder.resolve("cache")),
                cacheBytes,
                (key, offset, length) -> bucket.get(nameOf(key, Part.CONTENT), offset, length),
                registry);
    }

    /** Returns the folder for temporary files that last no longer than a request. */
    public Path scratch() {
        return scratch;
    }

    @Override
    public UUID begin() throws IOException {
        UUID key = UUID.randomUUID();
        unsettle(key);
        return key;
    }

    @Override
    public Path contentOf(UUID key) {
        return scratch.resolve(key.toString());
    }

    @Override
    public void finish(UUID key, StoredTitle title) throws IOException {
        bucket.put(nameOf(key, Part.CONTENT), contentOf(key));
        bucket.put(nameOf(key, Part.INDEX), title.encode().toArray());
        Files.delete(contentOf(key));
    }

    @Override
    public StoredTitle open(UUID key) throws IOException {
        return StoredTitle.decode(Bytes.adopt(bucket.get(nameOf(key, Part.INDEX))));
    }

    @Override
    public CompletableFuture<Span> lend(UUID key, long offset, long length) {
        return cache.lend(key, offset, length);
    }

    @Override
    public Optional<Span> lendAtOnce(UUID key, long offset, long length) {
        return cache.lendAtOnce(key, offset, length);
    }

    @Override
    public Reader read(UUID key) throws IOException {
        return new ObjectReader(nameOf(key, Part.CONTENT));
    }

    @Override
    public String addressOf(UUID key, Part part) {
        return bucket.addressOf(nameOf(key, part));
    }

    @Override
    public void unsettle(UUID key) throws IOException {
        bucket.put(MARKERS + key, new byte[0]);
    }

    @Override
    public void settle(UUID key, boolean keep) throws IOException {
        Files.deleteIfExists(contentOf(key));
        if (!keep) {
            bucket.delete(nameOf(key, Part.CONTENT));
            bucket.delete(nameOf(key, Part.INDEX));
        }
        bucket.delete(MARKERS + key);
    }

    @Override
    public List<UUID> abandoned() throws IOException {
        Instant cutoff = clock.instant().minus(ABANDONED_AFTER);
        return bucket.list(MARKERS).stream()
                .filter(mark -> mark.writtenAt().isBefore(cutoff))
                .map(mark -> mark.name().substring(MARKERS.length()))
                .filter(key -> key.matches("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"))
                .map(UUID::fromString)
                .toList();
    }

    @Override
    public void close() {
        cache.close();
    }

    private static String nameOf(UUID key, Part part) {
        return "v1/" + key + "/" + part.fileName();
    }

    /**
     * Refuses to start if the disk has titles and the bucket has none. The server would still list those titles, and
     * answer every viewer with an error.
     */
    private void requireCopied(Path folder) throws IOException {
        Path titles = folder.resolve("v1");
        if (Files.isDirectory(titles) && bucket.isEmpty("v1/")) {
            try (Stream<Path> folders = Files.list(titles)) {
                if (folders.anyMatch(title -> Files.exists(title.resolve(Part.INDEX.fileName())))) {
                    throw new IOException(titles + " has titles, and --s3-bucket has none; copy the folder to "
                            + bucket.addressOf("v1"));
                }
            }
        }
    }

    private static Path emptied(Path folder) throws IOException {
        FileSystemUtils.deleteRecursively(folder);
        return Files.createDirectories(folder);
    }

    /** Reads ahead, since a request for each piece would take many times as long. */
    private final class ObjectReader implements Reader {
        private final String name;
        private final long size;
        private byte[] window = new byte[0];
        private long windowStart;

        ObjectReader(String name) throws IOException {
            this.name = name;
            this.size = bucket.sizeOf(name);
        }

        @Override
        public long size() {
            return size;
        }

        @Override
        public ByteBuffer read(long offset, int length) throws IOException {
            if (length == 0) {
                return ByteBuffer.allocate(0);
            }
            if (offset < windowStart || offset + length > windowStart + window.length) {
                // Read ahead only for sequential reads. Files need not be stored in the order of their names.
                boolean isSequential = offset >= windowStart && offset <= windowStart + window.length;
                int ahead = isSequential ? Math.min(READ_AHEAD_BYTES, 2 * window.length) : 0;
                window = bucket.get(name, offset, Math.max(length, ahead));
                windowStart = offset;
            }
            if (offset + length > windowStart + window.length) {
                throw new EOFException(bucket.addressOf(name) + " is cut off");
            }
            return ByteBuffer.wrap(window, (int) (offset - windowStart), length).slice();
        }

        @Override
        public void close() {}
    }
}
