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
 * Does a folder's disk work off the event loop, in the order asked. What one turn of the loop asks for goes over
 * together and comes back together, since waking a thread costs about as much as writing a piece.
 */
final class DiskThread {
    /** One that is being filled, one that is being played, and a few that neighbours read. */
    private static final int MOST_OPEN = 6;

    private final Path folder;
    private final Executor loop;
    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("agent-disk", true));
    private final Queue<Job<?>> jobs = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean isHandOverDue = new AtomicBoolean();
    /** The thread's alone. */
    private final Map<String, FileChannel> open = new LinkedHashMap<>(16, 0.75f, true);

    /** Some work on one file. */
    interface Work<T> {
        T on(FileChannel file) throws IOException;
    }

    DiskThread(Path folder, Executor loop) {
        this.folder = folder;
        this.loop = loop;
    }

    /** Makes the file anew, and then works on it. */
    <T> CompletableFuture<T> create(String name, Work<T> work) {
        return submit(() -> {
            shut(name);
            return work.on(channelOf(name, CREATE, TRUNCATE_EXISTING, READ, WRITE));
        });
    }

    <T> CompletableFuture<T> use(String name, Work<T> work) {
        return submit(() -> work.on(channelOf(name)));
    }

    void date(String name, long millis) {
        submit(() -> Files.setLastModifiedTime(folder.resolve(name), FileTime.fromMillis(millis)));
    }

    void delete(String name) {
        submit(() -> {
            shut(name);
            return Files.deleteIfExists(folder.resolve(name));
        });
    }

    /** Gives what has been asked for a few seconds to end. */
    void close() {
        if (thread.isShutdown()) {
            return;
        }
        thread.submit(this::work);
        thread.submit(() -> {
            for (String name : List.copyOf(open.keySet())) {
                shut(name);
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
        if (!isHandOverDue.getAndSet(true)) {
            loop.execute(this::handOver);
        }
        return job.done();
    }

    private void handOver() {
        isHandOverDue.set(false);
        if (!thread.isShutdown()) {
            thread.submit(this::work);
        }
    }

    /** It stops at the jobs that were there when it began, or a steady flow would never let any result out. */
    private void work() {
        List<Runnable> results = new ArrayList<>();
        for (int left = jobs.size(); left > 0; left--) {
            results.add(jobs.remove().run());
        }
        if (!results.isEmpty()) {
            loop.execute(() -> results.forEach(Runnable::run));
        }
    }

    /** Without options, a file is opened for all that it allows: a cache that has become read-only still plays. */
    private FileChannel channelOf(String name, OpenOption... options) throws IOException {
        FileChannel channel = open.get(name);
        if (channel == null) {
            if (open.size() == MOST_OPEN) {
                shut(open.keySet().iterator().next());
            }
            Path file = folder.resolve(name);
            channel = options.length > 0 || !Files.isWritable(file)
                    ? FileChannel.open(file, options)
                    : FileChannel.open(file, READ, WRITE);
            open.put(name, channel);
        }
        return channel;
    }

    private void shut(String name) throws IOException {
        FileChannel channel = open.remove(name);
        if (channel != null) {
            channel.close();
        }
    }

    private record Job<T>(Callable<T> task, CompletableFuture<T> done) {
        /** Returns what the loop must do to hand the result on. */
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
