package dev.headwater.server.api;

import dev.headwater.server.internal.ThreadPool;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;

/**
 * Runs the API's blocking work, which waits for the database, the bucket or an uploading client, on thread pools of its
 * own. When those are full the API answers 503, and delivery to viewers is not affected.
 */
final class BlockingCalls {
    /** How many network buffers of a request's body may be queued while the disk catches up. */
    private static final int PREFETCH_BUFFERS = 16;

    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(2);

    private static final int MAX_TRANSFERS = 64;

    /** A transfer can last for hours, so one that finds no free thread is refused and not queued. */
    private static final ThreadPool TRANSFERS = ThreadPool.bounded("api-transfer", MAX_TRANSFERS, 0);

    private static final ThreadPool QUERIES = ThreadPool.bounded("api-query", 16, 256);

    private BlockingCalls() {}

    /** Consumes a request's body as a blocking stream. */
    interface BodyReader<T> {
        T read(InputStream body) throws IOException, InterruptedException;
    }

    /**
     * Runs short work. A client that disconnects does not interrupt it, because a delete that has reached the catalog
     * must also finish in the store.
     */
    static <T> Mono<T> call(Callable<T> work) {
        return unavailableWhenFull(QUERIES.call(work), "too many calls wait for the database");
    }

    /** Like {@link #call}, but for long work that reads or writes a whole title. */
    static <T> Mono<T> transfer(Callable<T> work) {
        return unavailableWhenFull(TRANSFERS.call(work), MAX_TRANSFERS + " uploads and verifications are under way");
    }

    private static <T> Mono<T> unavailableWhenFull(Mono<T> call, String cause) {
        return call.onErrorMap(
                RejectedExecutionException.class,
                full -> new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE, cause + "; try again shortly"));
    }

    static <T> Mono<T> read(ServerHttpRequest request, BodyReader<T> reader) {
        return transfer(() -> {
            try (InputStream body = bodyOf(request)) {
                try {
                    return reader.read(body);
                } catch (IOException writeFailure) {
                    // The rest of the body is drained. Most clients read no response until they have sent everything,
                    // and would otherwise see only a broken connection.
                    body.transferTo(OutputStream.nullOutputStream());
                    throw writeFailure;
                }
            }
        });
    }

    /** The timeout keeps a client that vanishes without closing its connection from holding a thread for ever. */
    private static InputStream bodyOf(ServerHttpRequest request) {
        return DataBufferUtils.subscriberInputStream(
                request.getBody()
                        .timeout(IDLE_TIMEOUT)
                        .onErrorMap(failure -> new FormatException("the upload broke off or fell silent", failure)),
                PREFETCH_BUFFERS);
    }
}
