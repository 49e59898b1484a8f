package dev.headwater.netty.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.ImmediateEventExecutor;
import io.netty.util.concurrent.Promise;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class CriticalTasksTest {
    private final BlockingQueue<Throwable> uncaught = new LinkedBlockingQueue<>();
    private final ThreadGroup group = new ThreadGroup("watched") {
        @Override
        public void uncaughtException(Thread thread, Throwable failure) {
            uncaught.add(failure);
        }
    };

    @Test
    void aRepeatedTaskReportsEachFailureAndGoesOn() throws InterruptedException {
        Iterator<Runnable> rounds = List.<Runnable>of(
                        () -> {
                            throw new IllegalStateException("first");
                        },
                        () -> {
                            throw new StackOverflowError("second");
                        })
                .iterator();
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> new Thread(group, task));
        try {
            timer.scheduleWithFixedDelay(
                    CriticalTasks.repeated(() -> rounds.next().run()), 0, 1, TimeUnit.MILLISECONDS);

            assertThat(uncaught.poll(10, TimeUnit.SECONDS)).isInstanceOf(IllegalStateException.class);
            assertThat(uncaught.poll(10, TimeUnit.SECONDS)).isInstanceOf(StackOverflowError.class);
        } finally {
            timer.shutdownNow();
        }
    }

    @Test
    void aThreadThatFailsIsAnErrorAndOneThatEndsIsNot() throws InterruptedException {
        for (Runnable work : List.<Runnable>of(() -> {}, () -> {
            throw new IllegalStateException("cause");
        })) {
            Thread thread = new Thread(group, CriticalTasks.thread(work));
            thread.start();
            thread.join();
        }

        assertThat(uncaught)
                .singleElement()
                .isInstanceOfSatisfying(Error.class, error -> assertThat(error).hasRootCauseMessage("cause"));
    }

    @Test
    void aWatchedFutureIsAnErrorOnlyIfItFails() throws InterruptedException {
        Thread thread = new Thread(group, () -> {
            EventExecutor executor = ImmediateEventExecutor.INSTANCE;
            Promise<String> cancelled = executor.newPromise();
            cancelled.cancel(false);
            CriticalTasks.watch("the cancelled task", cancelled);
            CriticalTasks.watch("the finished task", executor.newSucceededFuture("done"));
            CriticalTasks.watch("the failed task", executor.newFailedFuture(new IllegalStateException("cause")));
        });
        thread.start();
        thread.join();

        assertThat(uncaught)
                .singleElement()
                .isInstanceOfSatisfying(
                        Error.class,
                        error -> assertThat(error)
                                .hasMessage("the failed task has ended")
                                .hasRootCauseMessage("cause"));
    }
}
