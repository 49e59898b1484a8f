package dev.headwater.cli.common;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import org.slf4j.LoggerFactory;

/** Closes what a command has started, in reverse order, when the command ends or the process gets a signal. */
public final class Lifetime implements AutoCloseable {
    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private final CountDownLatch ended = new CountDownLatch(1);

    /** Something to start. */
    public interface Starter<T> {
        T start() throws IOException;
    }

    public Lifetime() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "shutdown"));
    }

    /**
     * Starts a part, and registers it to be closed. A signal waits for the start to finish, so that no child process is
     * left behind.
     */
    public synchronized <T extends AutoCloseable> T start(Starter<T> starter) throws IOException {
        if (hasEnded()) {
            throw new IOException("stopped while starting");
        }
        T part = starter.start();
        started.push(part);
        return part;
    }

    /** Returns once a signal has stopped everything. */
    public void await() throws InterruptedException {
        ended.await();
    }

    public boolean hasEnded() {
        return ended.getCount() == 0;
    }

    @Override
    public synchronized void close() {
        ended.countDown();
        while (!started.isEmpty()) {
            try {
                started.pop().close();
            } catch (Exception e) {
                LoggerFactory.getLogger(Lifetime.class).warn("Something did not stop cleanly", e);
            }
        }
    }
}
