package dev.headwater.netty.internal;

import io.netty.util.concurrent.Future;

/**
 * Reports the failures of background tasks to the process's uncaught exception handler. An executor only records a
 * failure in a future that nobody reads, so the process would stay up without the task. The handler of the
 * {@code headwater} command ends the process on an {@link Error}, so that a supervisor can restart it, and logs any
 * other failure.
 */
public final class CriticalTasks {
    private CriticalTasks() {}

    /**
     * Wraps a periodic task so that each failure is reported and the task runs again. An executor would silently stop
     * repeating it after the first failure.
     */
    public static Runnable repeated(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException | Error failure) {
                report(failure);
            }
        };
    }

    /** Wraps the body of a thread that nothing would restart, so that its failure is reported as an {@link Error}. */
    public static Runnable thread(Runnable body) {
        return () -> {
            try {
                body.run();
            } catch (RuntimeException failure) {
                reportEnded("a thread that the process needs", failure);
            }
        };
    }

    /**
     * Reports an {@link Error} if the future of a task or of an event loop fails. Success and cancellation are not
     * reported.
     *
     * @param name what the future stands for, such as "the agent's event loop"
     */
    public static void watch(String name, Future<?> task) {
        task.addListener(ended -> {
            if (!ended.isSuccess() && !ended.isCancelled()) {
                reportEnded(name, ended.cause());
            }
        });
    }

    private static void reportEnded(String name, Throwable cause) {
        report(new Error(name + " has ended", cause));
    }

    /** Goes through the thread's group, because some pools give their threads a handler that only logs. */
    private static void report(Throwable failure) {
        Thread.currentThread().getThreadGroup().uncaughtException(Thread.currentThread(), failure);
    }
}
