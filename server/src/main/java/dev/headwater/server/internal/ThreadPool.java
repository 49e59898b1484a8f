package dev.headwater.server.internal;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;

/**
 * Threads for one kind of blocking work. Each kind has its own pool, so that work which hangs holds up only its own
 * kind. A thread is started when it is needed and ends after a minute without work, so a pool needs no closing.
 */
public final class ThreadPool {
    private static final int IDLE_SECONDS = 60;

    private final ThreadPoolExecutor executor;

    private ThreadPool(String name, int minThreads, int maxThreads, BlockingQueue<Runnable> queue) {
        executor = new ThreadPoolExecutor(
                minThreads, maxThreads, IDLE_SECONDS, TimeUnit.SECONDS, queue, new DefaultThreadFactory(name, true));
        executor.allowCoreThreadTimeOut(true);
    }

    /** A pool whose queue has no limit. */
    public static ThreadPool queueing(String name, int threads) {
        return new ThreadPool(name, threads, threads, new LinkedBlockingQueue<>());
    }

    /** A pool that queues up to {@code maxQueued} tasks. Any more fail with {@link RejectedExecutionException}. */
    public static ThreadPool bounded(String name, int threads, int maxQueued) {
        return maxQueued == 0
                ? new ThreadPool(name, 0, threads, new SynchronousQueue<>())
                : new ThreadPool(name, threads, threads, new ArrayBlockingQueue<>(maxQueued));
    }

    /** Starts the work. Nothing interrupts it, not even cancelling the future. */
    public <T> CompletableFuture<T> submit(Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        try {
            executor.execute(() -> run(work, result));
        } catch (RejectedExecutionException full) {
            result.completeExceptionally(full);
        }
        return result;
    }

    /** Starts the work at each subscription. A client that disconnects does not interrupt it. */
    public <T> Mono<T> call(Callable<T> work) {
        return Mono.defer(() -> Futures.toMono(submit(work)));
    }

    /** Even an {@link Error} fails only its own task, because the pool has no state that it could have damaged. */
    private static <T> void run(Callable<T> work, CompletableFuture<T> result) {
        try {
            result.complete(work.call());
        } catch (Throwable failure) {
            result.completeExceptionally(failure);
        }
    }
}
