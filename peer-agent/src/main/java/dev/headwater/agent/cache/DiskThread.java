package dev.headwater.agent.cache;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Does the cache's file I/O off the event loop, in the order that it was requested. The jobs of one turn of the loop
 * are handed over as a batch, and their results come back as a batch, because waking a thread costs about as much as
 * writing a piece.
 */
final class DiskThread {
    /**
     * How many files stay open: one that is being written, one that is being played, and a few that peers are reading.
     */
    private static final int MAX_OPEN_FILES = 6;

    private final Path folder;
    private final Executor loop;
    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("agent-disk", true));
    private final Queue<Job<?>> jobs = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean isBatchScheduled = new AtomicBoolean();
    /** The open files, least recently used first. Only the disk thread touches this map. */
    private final Map<String, FileChannel> open = new LinkedHashMap<>(16, 0.75f, true);

    /** An operation on one open file. */
    interface Work<T> {
        T on(FileChannel file) throws IOException;
    }

    DiskThread(Path folder, Executor loop) {
        this.folder = folder;
        this.loop = loop;
    }

    /** Creates or truncates the file, and then runs the operation on it. */
    <T> CompletableFuture<T> create(String name, Work<T> work) {
        return submit(() -> {
            closeFile(name);
            return work.on(channelOf(name, CREATE, TRUNCATE_EXISTING, READ, WRITE));
        });
    }

    <T> CompletableFuture<T> use(String name, Work<T> work) {
        return submit(() -> work.on(channelOf(name)));
    }

    void setModifiedTime(String name, long millis) {
        submit(() -> Files.setLastModifiedTime(folder.resolve(name), FileTime.fromMillis(millis)));
    }

    void delete(String name) {
        submit(() -> {
            closeFile(name);
            return Files.deleteIfExists(folder.resolve(name));
        });
    }

    /** Waits up to five seconds for the pending jobs, and closes the files. */
    void close() {
        if (thread.isShutdown()) {
            return;
        }
        thread.submit(this::runBatch);
        thread.submit(() -> {
            for (String name : List.copyOf(open.keySet())) {
                closeFile(name);
            }
            return null;
        });
        thread.shutdown();
        try {
            thread.awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private <T> CompletableFuture<T> submit(Callable<T> task) {
        Job<T> job = new Job<>(task, new CompletableFuture<>());
        jobs.add(job);
        if (!isBatchScheduled.getAndSet(true)) {
            loop.execute(this::submitBatch);
        }
        return job.done();
    }

    private void submitBatch() {
        isBatchScheduled.set(false);
        if (!thread.isShutdown()) {
            thread.submit(this::runBatch);
        }
    }

    /**
     * Runs only the jobs that were queued when it began. Otherwise a steady flow of new jobs would keep any result from
     * being delivered.
     */
    private void runBatch() {
        List<Runnable> results = new ArrayList<>();
        for (int left = jobs.size(); left > 0; left--) {
            results.add(jobs.remove().run());
        }
        if (!results.isEmpty()) {
            loop.execute(() -> results.forEach(Runnable::run));
        }
    }

    /**
     * With no options, a file is opened for writing only if it is writable, so that a cache that has become read-only
     * can still be read.
     */
    private FileChannel channelOf(String name, OpenOption... options) throws IOException {
        FileChannel channel = open.get(name);
        if (channel == null) {
            if (open.size() == MAX_OPEN_FILES) {
                closeFile(open.keySet().iterator().next());
            }
            Path file = folder.resolve(name);
            channel = options.length > 0 || !Files.isWritable(file)
                    ? FileChannel.open(file, options)
                    : FileChannel.open(file, READ, WRITE);
            open.put(name, channel);
        }
        return channel;
    }

    private void closeFile(String name) throws IOException {
        FileChannel channel = open.remove(name);
        if (channel != null) {
            channel.close();
        }
    }

    private record Job<T>(Callable<T> task, CompletableFuture<T> done) {
        /** Runs the task, and returns the action that delivers its result on the event loop. */
        Runnable run() {
            try {
                T result = task.call();
                return () -> done.complete(result);
            } catch (Exception e) {
                return () -> done.completeExceptionally(e);
            }
        }
    }
}
