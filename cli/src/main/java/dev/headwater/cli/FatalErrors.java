package dev.headwater.cli;

import org.slf4j.LoggerFactory;
import picocli.CommandLine;

/**
 * Ends the process when a background thread meets an {@link Error}, so that a supervisor starts it again. It would
 * otherwise stay up and pass its health checks without that thread's work. The launcher has the JVM do the same when
 * the heap runs out.
 */
final class FatalErrors implements Thread.UncaughtExceptionHandler {
    /**
     * How long an orderly shutdown may take before the JVM is halted. It may be waiting for the thread that has died.
     */
    private static final long STOP_MILLIS = 10_000;

    @Override
    public void uncaughtException(Thread thread, Throwable failure) {
        if (!(failure instanceof Error)) {
            LoggerFactory.getLogger(FatalErrors.class)
                    .error("Work on the thread {} has failed", thread.getName(), failure);
            return;
        }
        try {
            LoggerFactory.getLogger(FatalErrors.class)
                    .error("Stopping, after a fatal error on the thread {}", thread.getName(), failure);
            new Thread(FatalErrors::haltLater, "fatal-halt").start();
            // Exit from a new thread, because shutdown waits for the pool that this thread belongs to.
            new Thread(() -> System.exit(CommandLine.ExitCode.SOFTWARE), "fatal-exit").start();
        } catch (Error noRoomForAThread) {
            Runtime.getRuntime().halt(CommandLine.ExitCode.SOFTWARE);
        }
    }

    private static void haltLater() {
        try {
            Thread.sleep(STOP_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Runtime.getRuntime().halt(CommandLine.ExitCode.SOFTWARE);
    }
}
