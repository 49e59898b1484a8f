package dev.headwater.server.api;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.server.reactive.ServerHttpRequest;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The database and the disk block, so the API's calls leave the event loop first. */
final class Blocking {
    /** How many network buffers of a request may wait for the disk. */
    private static final int BUFFERS_AHEAD = 16;

    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(2);

    private Blocking() {}

    /** Work on a request's body. */
    interface BodyReader<T> {
        T read(InputStream body) throws IOException, InterruptedException;
    }

    /**
     * Goes through a future, so that a client that hangs up does not interrupt the work: a publish or delete that has
     * reached the catalog must also finish in the store.
     */
    static <T> Mono<T> call(Callable<T> work) {
        return Mono.fromFuture(
                () -> Mono.fromCallable(work)
                        .subscribeOn(Schedulers.boundedElastic())
                        .toFuture(),
                true);
    }

    static <T> Mono<T> read(ServerHttpRequest request, BodyReader<T> reader) {
        return call(() -> {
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
