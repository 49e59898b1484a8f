package dev.headwater.server.ingest;

import java.io.InterruptedIOException;
import java.util.concurrent.Semaphore;

/**
 * Limits how many publishes may run a memory-hungry step at once, according to the heap's size. The others wait in
 * order.
 */
final class HeapPermits {
    /** The largest title needs about half of this. The rest is left for the server's other work. */
    private static final long HEAP_PER_PERMIT = 256L << 20;

    private final Semaphore permits;

    HeapPermits(long heapBytes) {
        this.permits = new Semaphore((int) Math.max(1, heapBytes / HEAP_PER_PERMIT), true);
    }

    /** Returns a permit that has not been taken yet. */
    Permit permit() {
        return new Permit();
    }

    /** One thread's permit. Closing it releases it, if it was taken. */
    final class Permit implements AutoCloseable {
        private boolean isTaken;

        /** Waits until there is room. Taking it again changes nothing. */
        void take() throws InterruptedIOException {
            try {
                if (!isTaken) {
                    permits.acquire();
                    isTaken = true;
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("the publish was stopped while it waited for others to finish");
            }
        }

        @Override
        public void close() {
            if (isTaken) {
                isTaken = false;
                permits.release();
            }
        }
    }
}
