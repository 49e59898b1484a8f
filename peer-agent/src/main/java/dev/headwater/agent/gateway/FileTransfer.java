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

/** Answers one request for a file. It reads no further than the player has taken, which is how the agent follows it. */
final class Transfer {
    /** A paced response goes out in slices of about this time, and the pace may change between them. */
    private static final long SLICE_MILLIS = 25;

    private final HttpRequest request;
    private final FileReader reader;
    private final Responder responder;
    private final AgentMetrics metrics;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private final long askedAtNanos = System.nanoTime();
    private Bytes sentAhead = Bytes.utf8("");

    Transfer(HttpRequest request, FileReader reader, Responder responder, AgentMetrics metrics) {
        this.request = request;
        this.reader = reader;
        this.responder = responder;
        this.metrics = metrics;
    }

    /** Completes when the response has ended, well or badly. */
    CompletableFuture<?> start() {
        responder.onHangUp(reader::close, done);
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
                                .ifPresent(coming -> coming.thenAccept(first -> sendAhead(plan, first)));
                    }
                    proceed(file, plan, plan.offset());
                })
                .exceptionally(this::fail);
        return done;
    }

    private void sendAhead(FileResponse plan, Bytes first) {
        if (!responder.hasStarted() && first.length() == 1) {
            sentAhead = first;
            startOnce(plan);
            metrics.onBytesServed(1);
            responder.send(first);
        }
    }

    /** The head waits for the first bytes, so that a failure to get any can still be told by its status. */
    private void proceed(ServedFile file, FileResponse plan, long offset) {
        long end = plan.offset() + plan.bodyLength();
        if (offset == end) {
            startOnce(plan);
            end(responder.finish());
            return;
        }
        reader.read(file, offset, end)
                .thenAccept(content -> {
                    int sent = offset == plan.offset() ? sentAhead.length() : 0;
                    if (sent > 0 && !content.slice(0, sent).equals(sentAhead)) {
                        throw new FormatException("the title was replaced while it was being read");
                    }
                    send(file, plan, offset, content, sent);
                })
                .exceptionally(this::fail);
    }

    /** Sends as much of the content as the pace allows by now, and comes back for the rest. */
    private void send(ServedFile file, FileResponse plan, long offset, Bytes content, int sent) {
        double pace = reader.pace(file, plan.offset(), plan.offset() + plan.bodyLength());
        double seconds = (double) Math.max(1, System.nanoTime() - askedAtNanos) / 1e9;
        int due = (int) Math.max(sent, Math.min(content.length(), pace * seconds - (double) (offset - plan.offset())));
        startOnce(plan);
        metrics.onBytesServed(due - sent);
        responder
                .send(content.slice(sent, due - sent))
                .thenAccept(taken -> {
                    if (!taken) {
                        fail(new IOException("the player has hung up"));
                    } else if (due == content.length()) {
                        proceed(file, plan, offset + due);
                    } else {
                        responder.after(SLICE_MILLIS, () -> send(file, plan, offset, content, due));
                    }
                })
                .exceptionally(this::fail);
    }

    private void startOnce(FileResponse plan) {
        if (!responder.hasStarted()) {
            responder.start(plan.status(), plan.headers());
        }
    }

    private @Nullable Void fail(Throwable failure) {
        Optional<Refusal> refusal = Refusal.in(failure);
        if (responder.hasStarted()) {
            responder.abort();
            end(CompletableFuture.completedFuture(null));
        } else if (refusal.isPresent()) {
            end(responder.whole(
                    refusal.get().status(),
                    refusal.get().headers(),
                    refusal.get().body()));
        } else {
            end(responder.problem(new Problem(502, "Bad Gateway", Fetcher.describe(failure))));
        }
        return null;
    }

    private void end(CompletableFuture<?> lastWrite) {
        reader.close();
        lastWrite.thenRun(() -> done.complete(true));
    }
}
