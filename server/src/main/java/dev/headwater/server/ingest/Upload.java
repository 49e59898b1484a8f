package dev.headwater.server.ingest;

import dev.headwater.swarm.format.FormatException;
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
 * An upload, and who may write to it. Each {@link #claim} gives a new ticket and voids the one before, so the bytes of
 * two publishers never mix, and a connection that has died unnoticed holds up nobody.
 *
 * <pre>
 * OPEN to OPEN        by a claim, once its sender has broken off or been quiet
 * OPEN to COMPLETE    when the last byte has come
 * either to CLOSED    when it is published, refused, given up or too old
 * </pre>
 */
final class Upload {
    /** A sender that has been heard from within this time is still at work. */
    static final long QUIET_MILLIS = 3_000;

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
    private long busyUntil = nowMillis();

    Upload(PartialContent content, Declaration declaration) {
        this.content = content;
        this.bytes = declaration.bytes();
        this.hints = declaration.hints();
    }

    /** Empty if another sender is at work. One that has just been killed is given the time to fall quiet. */
    synchronized Optional<Uploads.Claim> claim(Declaration.Hints newHints) throws IOException, InterruptedException {
        long giveUpAt = nowMillis() + QUIET_MILLIS;
        while (state == State.OPEN && nowMillis() < busyUntil && busyUntil <= giveUpAt) {
            wait(Math.max(1, busyUntil - nowMillis()));
        }
        if (!isIdle()) {
            return Optional.empty();
        }
        UUID issued = UUID.randomUUID();
        ticket = issued;
        hints = newHints;
        Uploads.Claim claim = new Uploads.Claim(issued, content.length(), content.crc32c());
        busyUntil = nowMillis() + QUIET_MILLIS;
        return Optional.of(claim);
    }

    boolean honours(UUID shown) {
        return shown.equals(ticket);
    }

    /** Adds a request's body, and returns whether that completes the upload. An offset of 0 starts it afresh. */
    boolean receive(UUID shown, long offset, InputStream body) throws IOException {
        begin(shown, offset);
        byte[] buffer = new byte[BUFFER_BYTES];
        long position = offset;
        try {
            for (int count = body.readNBytes(buffer, 0, BUFFER_BYTES);
                    count > 0;
                    count = body.readNBytes(buffer, 0, BUFFER_BYTES)) {
                write(shown, position, ByteBuffer.wrap(buffer, 0, count));
                position += count;
            }
        } catch (IOException | RuntimeException e) {
            onBrokenOff(shown);
            throw e;
        }
        return complete(shown, position);
    }

    /** Only for the caller to whom {@link #receive} has said that the upload is complete. */
    Publication publishBy(Ingest ingest) throws IOException {
        content.awaitBackground();
        return ingest.publish(hints, content);
    }

    Path path() {
        return content.path();
    }

    /** Returns whether it did. */
    synchronized boolean discardIfIdle() throws IOException {
        boolean idle = isIdle();
        if (idle) {
            discard();
        }
        return idle;
    }

    /** At its sender's wish. */
    synchronized void abandon(UUID shown) throws IOException {
        require(shown, content.length());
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

    private synchronized void begin(UUID shown, long offset) throws IOException {
        require(shown, offset == 0 ? content.length() : offset);
        if (offset == 0) {
            content.clear();
        }
    }

    private synchronized void write(UUID shown, long position, ByteBuffer part) throws IOException {
        require(shown, position);
        if (position + part.remaining() > bytes) {
            throw tooLong(bytes);
        }
        content.append(part);
    }

    private synchronized boolean complete(UUID shown, long position) {
        require(shown, position);
        state = position == bytes ? State.COMPLETE : State.OPEN;
        return state == State.COMPLETE;
    }

    private synchronized void onBrokenOff(UUID shown) {
        if (honours(shown)) {
            busyUntil = nowMillis();
            notifyAll();
        }
    }

    private void require(UUID shown, long position) {
        if (state != State.OPEN || !honours(shown)) {
            throw new Uploads.StaleTicket();
        }
        if (position != content.length()) {
            throw wrongOffset(content.length());
        }
        busyUntil = nowMillis() + QUIET_MILLIS;
    }

    static FormatException tooLong(long declared) {
        return new FormatException("the upload is longer than the " + declared + " bytes that were declared");
    }

    static FormatException wrongOffset(long length) {
        return new FormatException("the upload has " + length + " bytes, so the offset must be that, or 0");
    }

    private boolean isIdle() {
        return state == State.OPEN && nowMillis() >= busyUntil;
    }

    private static long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
