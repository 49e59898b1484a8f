package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Named files within a bound on their total size; the least recently used go first. The index lives on the event loop,
 * and one thread does the disk work in the order asked, so a read sees every earlier write, and room is made before it
 * is filled. Nothing is synced or renamed: whoever reads a file checks it against a hash.
 */
public final class DiskCache implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(DiskCache.class);
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]+\\.(piece|title)");
    private static final int DISK_BLOCK = 4096;
    private static final int LONGEST_FILE = 256 << 20;
    /** A file's date is not worth rewriting for less. */
    private static final long DATE_SLACK_MILLIS = 10_000;

    private final Path folder;
    private final long maxBytes;
    private final FileChannel lock;
    private final Executor loop;
    private final ExecutorService disk =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("agent-disk", true));
    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private Consumer<String> evictions = name -> {};
    private volatile long bytes;
    private boolean failing;

    private DiskCache(Path folder, long maxBytes, FileChannel lock, Executor loop) {
        this.folder = folder;
        this.maxBytes = maxBytes;
        this.lock = lock;
        this.loop = loop;
    }

    /** Takes up what an earlier run left in the folder. Files that are not the cache's own are left alone. */
    public static DiskCache open(Path root, long maxBytes, Executor loop) throws IOException {
        Path folder = Files.createDirectories(root.resolve("v1"));
        DiskCache cache = new DiskCache(folder, maxBytes, FolderLock.take(root, "agent"), loop);
        try (Stream<Path> files = Files.list(folder)) {
            files.map(Path::toFile)
                    .filter(file -> NAME.matcher(file.getName()).matches())
                    .map(file -> Map.entry(file.getName(), new Entry(file.length(), file.lastModified())))
                    .sorted(Comparator.comparingLong(found -> found.getValue().datedAt()))
                    .forEach(found -> cache.enter(found.getKey(), found.getValue()));
        }
        cache.makeRoom(0);
        return cache;
    }

    /** A failure to write loses the file and nothing else, so the future always completes normally. */
    CompletableFuture<Boolean> put(String name, Bytes content) {
        remove(name);
        if (onDisk(content.length()) > maxBytes) {
            return CompletableFuture.completedFuture(false);
        }
        makeRoom(onDisk(content.length()));
        enter(name, new Entry(content.length(), System.currentTimeMillis()));
        return offLoop(() -> write(folder.resolve(name), content.buffer())).handle((written, failure) -> {
            if (failure != null) {
                remove(name);
                evictions.accept(name);
                if (!failing) {
                    LOG.warn("Cannot write to the cache; playing goes on without it: {}", failure.getMessage());
                }
            }
            failing = failure != null;
            return failure == null;
        });
    }

    /** Empty if the file is absent or unreadable. Reading does not count as use; see {@link #touch}. */
    CompletableFuture<Optional<Bytes>> get(String name) {
        Entry entry = entries.get(name);
        if (entry == null) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        return offLoop(() -> read(folder.resolve(name), entry.length())).exceptionally(unreadable -> Optional.empty());
    }

    /** Makes a file the last to go. Its date carries that over a restart. */
    void touch(String name) {
        Entry entry = entries.remove(name);
        long now = System.currentTimeMillis();
        if (entry != null && now - entry.datedAt() < DATE_SLACK_MILLIS) {
            entries.put(name, entry);
        } else if (entry != null) {
            entries.put(name, new Entry(entry.length(), now));
            offLoop(() -> Files.setLastModifiedTime(folder.resolve(name), FileTime.fromMillis(now)));
        }
    }

    void remove(String name) {
        Entry entry = entries.remove(name);
        if (entry != null) {
            resize(-onDisk(entry.length()));
            offLoop(() -> Files.deleteIfExists(folder.resolve(name)));
        }
    }

    boolean contains(String name) {
        return entries.containsKey(name);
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
        disk.shutdown();
        try {
            disk.awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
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

    private static Path write(Path file, ByteBuffer content) throws IOException {
        try (FileChannel channel = FileChannel.open(
                file, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE)) {
            while (content.hasRemaining()) {
                channel.write(content);
            }
        }
        return file;
    }

    /** Empty if the file has become shorter. */
    private static Optional<Bytes> read(Path file, long length) throws IOException {
        if (length > LONGEST_FILE) {
            return Optional.empty();
        }
        ByteBuffer content = ByteBuffer.allocate((int) length);
        try (FileChannel channel = FileChannel.open(file)) {
            while (content.hasRemaining()) {
                if (channel.read(content) < 0) {
                    return Optional.empty();
                }
            }
        }
        return Optional.of(Bytes.adopt(content.array()));
    }

    private <T> CompletableFuture<T> offLoop(Callable<T> work) {
        CompletableFuture<T> done = new CompletableFuture<>();
        disk.submit(() -> {
            try {
                T result = work.call();
                loop.execute(() -> done.complete(result));
            } catch (IOException e) {
                loop.execute(() -> done.completeExceptionally(e));
            }
            return null;
        });
        return done;
    }

    private record Entry(long length, long datedAt) {}
}
