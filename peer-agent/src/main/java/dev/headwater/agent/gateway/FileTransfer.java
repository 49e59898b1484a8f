package dev.headwater.agent.gateway;

import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.Refusal;
import dev.headwater.agent.session.FileReader;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ByteRange;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Answers a player's request for one file. It reads the next bytes only when the socket has accepted the previous ones,
 * so the reader's position shows the agent how far the player has got.
 */
final class FileTransfer {
    /** A paced response is written in slices this far apart. The rate may change from one slice to the next. */
    private static final long SLICE_MILLIS = 25;

    /** A player that is being held back hears something this often. hls.js gives up after 10 s without a response. */
    private static final long KEEP_ALIVE_MILLIS = 3_000;

    private static final long NOT_READING = -1;
    private static final Bytes NO_BYTES = Bytes.utf8("");

    private final HttpRequest request;
    private final FileReader reader;
    private final ResponseWriter writer;
    private final AgentMetrics metrics;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private final long requestedAtNanos = System.nanoTime();

    /** The offset of the read that is in flight, or {@link #NOT_READING}. */
    private long readingAt = NOT_READING;

    /** The first bytes at that offset, which have been sent before the read has ended. */
    private Bytes earlyBytes = NO_BYTES;

    FileTransfer(HttpRequest request, FileReader reader, ResponseWriter writer, AgentMetrics metrics) {
        this.request = request;
        this.reader = reader;
        this.writer = writer;
        this.metrics = metrics;
    }

    /** Starts the response. The future completes when it has ended, whether it succeeded or failed. */
    CompletableFuture<?> start() {
        writer.onHangUp(reader::close, done);
        Cmcd.of(RequestTarget.parse(request.uri()), request.headers()::get)
                .bufferMillis()
                .ifPresent(reader::onBufferTold);
        boolean isHead = request.method().equals(HttpMethod.HEAD);
        ByteRange wanted = ByteRange.parse(request.headers().get("Range")).orElse(new ByteRange(0, Long.MAX_VALUE));
        reader.describe(isHead ? Optional.empty() : Optional.of(wanted))
                .thenAccept(file -> {
                    FileResponse plan = FileResponse.to(isHead, request.headers()::get, file);
                    if (plan.bodyLength() > 1) {
                        reader.firstByteAhead(file, plan.offset(), plan.offset() + plan.bodyLength())
                                .ifPresent(pending -> pending.thenAccept(first -> sendFirstByte(plan, first)));
                    }
                    sendFrom(file, plan, plan.offset());
                    scheduleKeepAlive(file, plan);
                })
                .exceptionally(this::fail);
        return done;
    }

    /**
     * Sends the first byte early. A browser times a download from its first byte, so this makes it measure the whole
     * wait for a paced segment.
     */
    private void sendFirstByte(FileResponse plan, Bytes first) {
        if (!writer.hasStarted() && first.length() == 1) {
            earlyBytes = first;
            startOnce(plan);
            metrics.onBytesServed(1);
            writer.send(first);
        }
    }

    private void scheduleKeepAlive(ServedFile file, FileResponse plan) {
        if (done.isDone() || !writer.isOpen()) {
            return;
        }
        writer.schedule(KEEP_ALIVE_MILLIS, () -> {
            long offset = readingAt;
            if (offset != NOT_READING) {
                reader.heldBack(file, offset, plan.offset() + plan.bodyLength())
                        .ifPresent(pending -> pending.thenAccept(held -> keepAlive(plan, offset, held)));
            }
            scheduleKeepAlive(file, plan);
        });
    }

    /**
     * A viewer may have to wait minutes for admission, and a player cannot be told why. So that its timeouts do not
     * expire, it gets the head of the response, and then one more byte each time, which is too little to play.
     */
    private void keepAlive(FileResponse plan, long offset, Bytes held) {
        if (readingAt == offset && !done.isDone()) {
            int sent = earlyBytes.length();
            int more = held.length() > sent + 1 ? 1 : 0;
            earlyBytes = more == 0 ? earlyBytes : held.slice(0, sent + more);
            startOnce(plan);
            metrics.onBytesServed(more);
            writer.send(earlyBytes.slice(sent, more));
        }
    }

    /**
     * Reads and sends the body from {@code offset} on. The headers are held back until the first bytes are ready, so
     * that a failure to get any can still be reported by the status code.
     */
    private void sendFrom(ServedFile file, FileResponse plan, long offset) {
        long end = plan.offset() + plan.bodyLength();
        if (offset == end) {
            startOnce(plan);
            end(writer.finish());
            return;
        }
        readingAt = offset;
        reader.read(file, offset, end)
                .thenAccept(content -> {
                    Bytes early = earlyBytes;
                    int sent = early.length();
                    readingAt = NOT_READING;
                    earlyBytes = NO_BYTES;
                    if (sent > content.length() || !content.slice(0, sent).equals(early)) {
                        throw new FormatException("the title was replaced while it was being read");
                    }
                    send(file, plan, offset, content, sent);
                })
                .exceptionally(this::fail);
    }

    /** Sends as much of the content as the pacing rate allows so far, and schedules the rest. */
    private void send(ServedFile file, FileResponse plan, long offset, Bytes content, int sent) {
        double bytesPerSecond = reader.pace(file, plan.offset(), plan.offset() + plan.bodyLength());
        double seconds = (double) Math.max(1, System.nanoTime() - requestedAtNanos) / 1e9;
        int allowed = (int) Math.max(
                sent, Math.min(content.length(), bytesPerSecond * seconds - (double) (offset - plan.offset())));
        startOnce(plan);
        metrics.onBytesServed(allowed - sent);
        writer.send(content.slice(sent, allowed - sent))
                .thenAccept(isAccepted -> {
                    if (!isAccepted) {
                        fail(new IOException("the player has hung up"));
                    } else if (allowed == content.length()) {
                        sendFrom(file, plan, offset + allowed);
                    } else {
                        writer.schedule(SLICE_MILLIS, () -> send(file, plan, offset, content, allowed));
                    }
                })
                .exceptionally(this::fail);
    }

    private void startOnce(FileResponse plan) {
        if (!writer.hasStarted()) {
            writer.start(plan.status(), plan.headers());
        }
    }

    private @Nullable Void fail(Throwable failure) {
        Optional<Refusal> refusal = Refusal.in(failure);
        if (writer.hasStarted()) {
            writer.abort();
            end(CompletableFuture.completedFuture(null));
        } else if (refusal.isPresent()) {
            end(writer.sendFull(
                    refusal.get().status(),
                    refusal.get().headers(),
                    refusal.get().body()));
        } else {
            end(writer.sendProblem(new Problem(502, "Bad Gateway", Fetcher.describe(failure))));
        }
        return null;
    }

    private void end(CompletableFuture<?> lastWrite) {
        reader.close();
        lastWrite.thenRun(() -> done.complete(true));
    }
}
