package dev.headwater.agent.cache;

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
 * Named files within a bound on their total size; the least recently used go first. The index lives on the event loop,
 * and a {@link DiskThread} does the disk work in the order asked, so a read sees every earlier write, and room is made
 * before it is filled. Nothing is synced or renamed: whoever reads a file checks it against a hash.
 */
public final class DiskCache implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(DiskCache.class);

    private static final int DISK_BLOCK = 4096;
    private static final int LONGEST_FILE = 256 << 20;
    /** A file's date is not worth rewriting for less. */
    private static final long DATE_SLACK_MILLIS = 10_000;

    private final long maxBytes;
    private final FileChannel lock;
    private final DiskThread disk;
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private List<Leftovers.Found> found = List.of();
    private Consumer<String> evictions = name -> {};
    private volatile long bytes;
    private boolean failing;

    /** Some bytes, and where in their file they go. */
    record Part(long position, ByteBuffer content) {}

    private DiskCache(long maxBytes, FileChannel lock, DiskThread disk) {
        this.maxBytes = maxBytes;
        this.lock = lock;
        this.disk = disk;
    }

    /** Takes up what an earlier run left in the folder. Files that are not the cache's own are left alone. */
    public static DiskCache open(Path root, long maxBytes, Executor loop) throws IOException {
        Path folder = Files.createDirectories(root.resolve("v1"));
        DiskCache cache = new DiskCache(maxBytes, FolderLock.take(root, "agent"), new DiskThread(folder, loop));
        try (Stream<Path> files = Files.list(folder)) {
            files.map(Path::toFile)
                    .filter(file -> Leftovers.isOwn(file.getName()))
                    .map(file -> Map.entry(file.getName(), new Entry(file.length(), file.lastModified())))
                    .sorted(Comparator.comparingLong(found -> found.getValue().datedAt()))
                    .forEach(found -> cache.enter(found.getKey(), found.getValue()));
        }
        cache.makeRoom(0);
        Map<String, Long> lengths = new HashMap<>();
        cache.entries.forEach((name, entry) -> lengths.put(name, entry.length()));
        cache.found = Leftovers.piecesIn(folder, lengths);
        return cache;
    }

    /** The pieces that were there at the start. It gives them once. */
    List<Leftovers.Found> takeFound() {
        List<Leftovers.Found> taken = found;
        found = List.of();
        return taken;
    }

    boolean couldHold(long length) {
        return onDisk(length) <= maxBytes;
    }

    /** A failure to write loses the file and nothing else, so the future always completes normally. */
    CompletableFuture<Boolean> put(String name, Bytes content) {
        remove(name);
        if (!couldHold(content.length())) {
            return CompletableFuture.completedFuture(false);
        }
        return extend(name, content.length(), List.of(new Part(0, content.buffer())))
                .thenApply(isWritten -> {
                    if (!isWritten) {
                        remove(name);
                        evictions.accept(name);
                    }
                    return isWritten;
                });
    }

    /**
     * Writes to a file, which is made if the cache has none of that name, and is then the last to go. It completes with
     * whether that has worked. The file's new length must be one that the cache {@link #couldHold}.
     */
    CompletableFuture<Boolean> extend(String name, long length, List<Part> parts) {
        Entry before = entries.remove(name);
        resize(before == null ? 0 : -onDisk(before.length()));
        makeRoom(onDisk(length));
        enter(name, new Entry(length, System.currentTimeMillis()));
        DiskThread.Work<Boolean> writing = file -> write(file, parts);
        return (before == null ? disk.create(name, writing) : disk.use(name, writing)).handle((written, failure) -> {
            if (failure != null && !failing) {
                LOG.warn("Cannot write to the cache; playing goes on without it: {}", failure.getMessage());
            }
            failing = failure != null;
            return failure == null;
        });
    }

    /** Empty if the file is absent or unreadable. Reading does not count as use; see {@link #touch}. */
    CompletableFuture<Optional<Bytes>> get(String name) {
        Entry entry = entries.get(name);
        return entry == null || entry.length() > LONGEST_FILE
                ? CompletableFuture.completedFuture(Optional.empty())
                : get(name, 0, (int) entry.length());
    }

    /** As {@link #get(String)}, for a part of a file. */
    CompletableFuture<Optional<Bytes>> get(String name, long position, int length) {
        return disk.use(name, file -> read(file, position, length)).exceptionally(unreadable -> Optional.empty());
    }

    /** Makes a file the last to go. Its date carries that over a restart. */
    void touch(String name) {
        Entry entry = entries.remove(name);
        long now = System.currentTimeMillis();
        if (entry != null && now - entry.datedAt() < DATE_SLACK_MILLIS) {
            entries.put(name, entry);
        } else if (entry != null) {
            entries.put(name, new Entry(entry.length(), now));
            disk.date(name, now);
        }
    }

    void remove(String name) {
        Entry entry = entries.remove(name);
        if (entry != null) {
            resize(-onDisk(entry.length()));
            disk.delete(name);
        }
    }

    void onEviction(Consumer<String> listener) {
        evictions = listener;
    }

    /** None while writes fail. */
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

    private void enter(String name, Entry entry) {
        entries.put(name, entry);
        resize(onDisk(entry.length()));
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the event loop writes; other threads just look.
    private void resize(long change) {
        bytes += change;
    }

    private void makeRoom(long needed) {
        while (bytes + needed > maxBytes) {
            String oldest = entries.keySet().iterator().next();
            remove(oldest);
            evictions.accept(oldest);
        }
    }

    private static long onDisk(long length) {
        return (length + DISK_BLOCK - 1) / DISK_BLOCK * DISK_BLOCK;
    }

    private static boolean write(FileChannel file, List<Part> parts) throws IOException {
        for (Part part : parts) {
            while (part.content().hasRemaining()) {
                file.write(part.content(), part.position() + part.content().position());
            }
        }
        return true;
    }

    /** Empty if the file has become shorter. */
    private static Optional<Bytes> read(FileChannel file, long position, int length) throws IOException {
        ByteBuffer content = ByteBuffer.allocate(length);
        while (content.hasRemaining()) {
            if (file.read(content, position + content.position()) < 0) {
                return Optional.empty();
            }
        }
        return Optional.of(Bytes.adopt(content.array()));
    }

    private record Entry(long length, long datedAt) {}
}
