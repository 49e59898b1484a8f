package dev.headwater.agent.cache;

import dev.headwater.agent.cache.internal.FileChannels;
import dev.headwater.swarm.format.Bytes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A least-recently-used cache of named files, with a limit on their total size.
 *
 * <p>The index is used only on the event loop. A {@link DiskThread} does the I/O in the order that it was requested, so
 * a read sees every earlier write, and a file is evicted before its space is reused. Files are neither synced nor
 * renamed into place, because whoever reads one checks it against a hash.
 */
public final class DiskCache implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(DiskCache.class);

    private static final int DISK_BLOCK_BYTES = 4096;
    private static final int MAX_FILE_BYTES = 256 << 20;
    /** A file's modification time is updated at most this often. */
    private static final long TOUCH_INTERVAL_MILLIS = 10_000;

    private final long maxBytes;
    private final FileChannel lock;
    private final DiskThread disk;
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private List<CacheFiles.ExistingPack> existingPacks = List.of();
    private Consumer<String> evictionListener = name -> {};
    private volatile long bytes;
    private boolean failing;

    /** Bytes to write, and their position in the file. */
    record Part(long position, ByteBuffer content) {}

    private DiskCache(long maxBytes, FileChannel lock, DiskThread disk) {
        this.maxBytes = maxBytes;
        this.lock = lock;
        this.disk = disk;
    }

    /**
     * Opens the cache, with the files that an earlier run left in the folder. Other files in the folder are left alone.
     */
    public static DiskCache open(Path root, long maxBytes, Executor loop) throws IOException {
        Path folder = Files.createDirectories(root.resolve("v1"));
        DiskCache cache = new DiskCache(maxBytes, FolderLock.take(root, "agent"), new DiskThread(folder, loop));
        try (Stream<Path> files = Files.list(folder)) {
            files.map(Path::toFile)
                    .filter(file -> CacheFiles.isCacheFile(file.getName()))
                    .map(file -> Map.entry(file.getName(), new Entry(file.length(), file.lastModified())))
                    .sorted(Comparator.comparingLong(found -> found.getValue().modifiedAtMillis()))
                    .forEach(found -> cache.addEntry(found.getKey(), found.getValue()));
        }
        cache.evictFor(0);
        Map<String, Long> lengths = new HashMap<>();
        cache.entries.forEach((name, entry) -> lengths.put(name, entry.length()));
        cache.existingPacks = CacheFiles.scanPacks(folder, lengths);
        return cache;
    }

    /** Returns the packs that were on disk when the cache was opened. Later calls return an empty list. */
    List<CacheFiles.ExistingPack> takeExistingPacks() {
        List<CacheFiles.ExistingPack> taken = existingPacks;
        existingPacks = List.of();
        return taken;
    }

    boolean couldHold(long length) {
        return sizeOnDisk(length) <= maxBytes;
    }

    /**
     * Stores a file. The future completes with whether the write worked, and never fails, because the agent can play
     * without its cache.
     */
    CompletableFuture<Boolean> put(String name, Bytes content) {
        remove(name);
        if (!couldHold(content.length())) {
            return CompletableFuture.completedFuture(false);
        }
        return extend(name, content.length(), List.of(new Part(0, content.buffer())))
                .thenApply(isWritten -> {
                    if (!isWritten) {
                        remove(name);
                        evictionListener.accept(name);
                    }
                    return isWritten;
                });
    }

    /**
     * Writes parts of a file, creating it if needed, and makes it the most recently used. The future completes with
     * whether the write worked.
     *
     * @param length the file's length after the write, for which {@link #couldHold} must be true
     */
    CompletableFuture<Boolean> extend(String name, long length, List<Part> parts) {
        Entry before = entries.remove(name);
        addToSize(before == null ? 0 : -sizeOnDisk(before.length()));
        evictFor(sizeOnDisk(length));
        addEntry(name, new Entry(length, System.currentTimeMillis()));
        DiskThread.Work<Boolean> writing = file -> write(file, parts);
        return (before == null ? disk.create(name, writing) : disk.use(name, writing)).handle((written, failure) -> {
            if (failure != null && !failing) {
                LOG.warn("Cannot write to the cache; playing goes on without it: {}", failure.getMessage());
            }
            failing = failure != null;
            return failure == null;
        });
    }

    /**
     * Reads a file. The result is empty if it is absent or unreadable. Reading does not count as use; see
     * {@link #touch}.
     */
    CompletableFuture<Optional<Bytes>> get(String name) {
        Entry entry = entries.get(name);
        return entry == null || entry.length() > MAX_FILE_BYTES
                ? CompletableFuture.completedFuture(Optional.empty())
                : get(name, 0, (int) entry.length());
    }

    /** Like {@link #get(String)}, but reads a range of the file. */
    CompletableFuture<Optional<Bytes>> get(String name, long position, int length) {
        return disk.use(name, file -> FileChannels.readFully(file, position, length))
                .exceptionally(unreadable -> Optional.empty());
    }

    /** Makes a file the most recently used. Its modification time preserves that order across a restart. */
    void touch(String name) {
        Entry entry = entries.remove(name);
        long now = System.currentTimeMillis();
        if (entry != null && now - entry.modifiedAtMillis() < TOUCH_INTERVAL_MILLIS) {
            entries.put(name, entry);
        } else if (entry != null) {
            entries.put(name, new Entry(entry.length(), now));
            disk.setModifiedTime(name, now);
        }
    }

    void remove(String name) {
        Entry entry = entries.remove(name);
        if (entry != null) {
            addToSize(-sizeOnDisk(entry.length()));
            disk.delete(name);
        }
    }

    void onEviction(Consumer<String> listener) {
        evictionListener = listener;
    }

    /** The cache's size limit, or 0 while writes are failing. */
    long usableBytes() {
        return failing ? 0 : maxBytes;
    }

    public long bytes() {
        return bytes;
    }

    @Override
    public void close() throws IOException {
        disk.close();
        lock.close();
    }

    private void addEntry(String name, Entry entry) {
        entries.put(name, entry);
        addToSize(sizeOnDisk(entry.length()));
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the event loop writes; other threads only read.
    private void addToSize(long change) {
        bytes += change;
    }

    private void evictFor(long needed) {
        while (bytes + needed > maxBytes) {
            String oldest = entries.keySet().iterator().next();
            remove(oldest);
            evictionListener.accept(oldest);
        }
    }

    private static long sizeOnDisk(long length) {
        return (length + DISK_BLOCK_BYTES - 1) / DISK_BLOCK_BYTES * DISK_BLOCK_BYTES;
    }

    private static boolean write(FileChannel file, List<Part> parts) throws IOException {
        for (Part part : parts) {
            FileChannels.writeFully(file, part.position(), part.content());
        }
        return true;
    }

    private record Entry(long length, long modifiedAtMillis) {}
}
