package dev.headwater.server.ingest;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One resumable upload on disk, and the ticket that lets a sender write to it. Each {@link #claim} issues a new ticket
 * and invalidates the previous one. So the bytes of two publishers never mix, and a connection that has died unnoticed
 * blocks nobody.
 *
 * <pre>
 * OPEN to OPEN        by a claim, once the sender has disconnected or been idle
 * OPEN to COMPLETE    when the last byte has arrived
 * either to CLOSED    when it is published, refused, abandoned or expired
 * </pre>
 *
 * <p>The content so far is in {@code media/uploads/v1/ID+DIGEST+RANDOM}, where the digest covers the declared paths and
 * lengths.
 */
final class DiskUpload {

    private static final int BUFFER_BYTES = 256 << 10;

    private enum State {
        OPEN,
        COMPLETE,
        CLOSED
    }

    private final PartialContent content;
    private final long bytes;
    private Declaration.Hints hints;
    private State state = State.OPEN;
    private volatile @Nullable UUID ticket;
    private long busyUntilMillis = nowMillis();

    DiskUpload(PartialContent content, Declaration declaration) {
        this.content = content;
        this.bytes = declaration.bytes();
        this.hints = declaration.hints();
    }

    /**
     * Issues a new ticket, or returns empty if another sender is active. It first waits out the idle timeout, in case
     * that sender has just been killed.
     */
    synchronized Optional<Uploads.Claim> claim(Declaration.Hints newHints) throws IOException, InterruptedException {
        long giveUpAt = nowMillis() + UploadRules.IDLE_MILLIS;
        while (state == State.OPEN && nowMillis() < busyUntilMillis && busyUntilMillis <= giveUpAt) {
            wait(Math.max(1, busyUntilMillis - nowMillis()));
        }
        if (!isIdle()) {
            return Optional.empty();
        }
        UUID issued = UUID.randomUUID();
        ticket = issued;
        hints = newHints;
        Uploads.Claim claim = new Uploads.Claim(issued, content.length(), content.crc32c());
        busyUntilMillis = nowMillis() + UploadRules.IDLE_MILLIS;
        return Optional.of(claim);
    }

    boolean hasTicket(UUID presented) {
        return presented.equals(ticket);
    }

    /** Adds a request's body, and returns whether that completes the upload. An offset of 0 starts it afresh. */
    boolean receive(UUID presented, long offset, InputStream body) throws IOException {
        begin(presented, offset);
        byte[] buffer = new byte[BUFFER_BYTES];
        long position = offset;
        try {
            for (int count = body.readNBytes(buffer, 0, BUFFER_BYTES);
                    count > 0;
                    count = body.readNBytes(buffer, 0, BUFFER_BYTES)) {
                write(presented, position, ByteBuffer.wrap(buffer, 0, count));
                position += count;
            }
        } catch (IOException | RuntimeException e) {
            onInterrupted(presented);
            throw e;
        }
        return complete(presented, position);
    }

    /** Publishes the upload. Only the caller for whom {@link #receive} returned true may call this. */
    Publication publishBy(Ingest ingest) throws IOException {
        content.awaitBackground();
        return ingest.publish(hints, content);
    }

    Path path() {
        return content.path();
    }

    /** Deletes the upload unless a sender is active, and returns whether it was deleted. */
    synchronized boolean discardIfIdle() throws IOException {
        boolean idle = isIdle();
        if (idle) {
            discard();
        }
        return idle;
    }

    /** Deletes the upload at its sender's request. */
    synchronized void abandon(UUID presented) throws IOException {
        require(presented, content.length());
        discard();
    }

    synchronized void discard() throws IOException {
        close();
        Files.deleteIfExists(content.path());
    }

    synchronized void close() throws IOException {
        state = State.CLOSED;
        ticket = null;
        content.close();
    }

    private synchronized void begin(UUID presented, long offset) throws IOException {
        require(presented, offset == 0 ? content.length() : offset);
        if (offset == 0) {
            content.clear();
        }
    }

    private synchronized void write(UUID presented, long position, ByteBuffer part) throws IOException {
        require(presented, position);
        if (position + part.remaining() > bytes) {
            throw UploadRules.tooLong(bytes);
        }
        content.append(part);
    }

    private synchronized boolean complete(UUID presented, long position) {
        require(presented, position);
        state = position == bytes ? State.COMPLETE : State.OPEN;
        return state == State.COMPLETE;
    }

    private synchronized void onInterrupted(UUID presented) {
        if (hasTicket(presented)) {
            busyUntilMillis = nowMillis();
            notifyAll();
        }
    }

    private void require(UUID presented, long position) {
        if (state != State.OPEN || !hasTicket(presented)) {
            throw new Uploads.StaleTicket();
        }
        if (position != content.length()) {
            throw UploadRules.wrongOffset(content.length());
        }
        busyUntilMillis = nowMillis() + UploadRules.IDLE_MILLIS;
    }

    private boolean isIdle() {
        return state == State.OPEN && nowMillis() >= busyUntilMillis;
    }

    private static long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
