package dev.headwater.agent.internal;

import io.netty.util.concurrent.Future;

/** Makes the failure of work that an agent cannot do without known, since Netty only records it in a future. */
public final class VitalWork {
    private VitalWork() {}

    /**
     * If the work fails, the process's uncaught exception handler gets an {@link Error}. The {@code headwater}
     * command's handler then ends the process.
     */
    public static void watch(String name, Future<?> work) {
        work.addListener(ended -> {
            if (!ended.isSuccess() && !ended.isCancelled()) {
                Thread thread = Thread.currentThread();
                thread.getUncaughtExceptionHandler()
                        .uncaughtException(thread, new Error(name + " has ended", ended.cause()));
            }
        });
    }
}
