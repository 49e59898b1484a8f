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
 * The API's calls block on the database, the bucket or a publisher, so they run on threads of their own. When those are
 * all taken, the API answers 503, and viewers notice nothing.
 */
final class Blocking {
    /** How many network buffers of a request may wait for the disk. */
    private static final int BUFFERS_AHEAD = 16;

    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(2);

    private static final int MOST_TRANSFERS = 64;

    /** Each of these can last for hours, so one more is refused at once, and does not wait. */
    private static final ThreadPool TRANSFERS = ThreadPool.bounded("api-transfer", MOST_TRANSFERS, 0);

    private static final ThreadPool QUERIES = ThreadPool.bounded("api-query", 16, 256);

    private Blocking() {}

    /** Work on a request's body. */
    interface BodyReader<T> {
        T read(InputStream body) throws IOException, InterruptedException;
    }

    /**
     * For short work. A client that hangs up does not interrupt it: a delete that has reached the catalog must also
     * finish in the store.
     */
    static <T> Mono<T> call(Callable<T> work) {
        return refusedWhenFull(QUERIES.call(work), "too many calls wait for the database");
    }

    /** As {@link #call}, for work that moves a whole title's bytes. */
    static <T> Mono<T> transfer(Callable<T> work) {
        return refusedWhenFull(TRANSFERS.call(work), MOST_TRANSFERS + " uploads and verifications are under way");
    }

    private static <T> Mono<T> refusedWhenFull(Mono<T> call, String cause) {
        return call.onErrorMap(
                RejectedExecutionException.class,
                full -> new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE, cause + "; try again shortly"));
    }

    static <T> Mono<T> read(ServerHttpRequest request, BodyReader<T> reader) {
        return transfer(() -> {
            try (InputStream body = bodyOf(request)) {
                try {
                    return reader.read(body);
                } catch (IOException diskFault) {
                    // Most clients read no answer until they have sent everything, and would see only a broken
                    // connection.
                    body.transferTo(OutputStream.nullOutputStream());
                    throw diskFault;
                }
            }
        });
    }

    /** A sender that vanishes without a word must not hold a thread and half a title for ever. */
    private static InputStream bodyOf(ServerHttpRequest request) {
        return DataBufferUtils.subscriberInputStream(
                request.getBody()
                        .timeout(LONGEST_SILENCE)
                        .onErrorMap(failure -> new FormatException("the upload broke off or fell silent", failure)),
                BUFFERS_AHEAD);
    }
}
