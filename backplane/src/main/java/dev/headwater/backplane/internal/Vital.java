package dev.headwater.backplane.internal;

import org.jspecify.annotations.Nullable;

/**
 * Brings the failures of background work to the process's uncaught exception handler. Executors keep them to
 * themselves, and a service would then stay up without the work. The {@code headwater} command's handler ends the
 * process on an {@link Error}, and logs anything else.
 */
public final class Vital {
    private Vital() {}

    /** For a task that a timer repeats. Without this, its first failure would silently be its last round. */
    public static Runnable repeated(Runnable round) {
        return () -> {
            try {
                round.run();
            } catch (RuntimeException | Error failure) {
                report(failure);
            }
        };
    }

    /** For a thread's whole work, which nothing would start again. */
    public static Runnable thread(Runnable work) {
        return () -> {
            try {
                work.run();
            } catch (RuntimeException failure) {
                onThreadEnded(failure);
            }
        };
    }

    /** For a thread that the process cannot do without. The cause is null if it was told to stop. */
    public static void onThreadEnded(@Nullable Throwable cause) {
        if (cause != null) {
            report(new Error("a thread that the process needs has ended", cause));
        }
    }

    /** Through the group, since some pools give their threads a handler that only logs. */
    private static void report(Throwable failure) {
        Thread.currentThread().getThreadGroup().uncaughtException(Thread.currentThread(), failure);
    }
}
