package dev.headwater.server.delivery;

import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.store.Bucket;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.Problem;
import io.netty.channel.Channel;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.netty.channel.AbortedException;
import reactor.netty.http.server.HttpServerResponse;

/** Turns a failure in a delivery route into a problem response, or closes the connection if it is too late for one. */
final class DeliveryErrorHandler {
    private static final Logger LOG = LoggerFactory.getLogger(DeliveryErrorHandler.class);
    private static final Duration WARNING_INTERVAL = Duration.ofSeconds(30);

    private final AtomicLong warnedInPeriod = new AtomicLong(Long.MIN_VALUE);

    Mono<Void> answer(HttpServerResponse response, Throwable failure) {
        Channel channel = Responses.channelOf(response);
        if (failure instanceof Bucket.Unavailable) {
            warnBucketUnavailable(failure);
        }
        if (response.hasSentHeaders() || !channel.isActive() || failure instanceof AbortedException) {
            // Nearly always the player has disconnected. If it has not, closing is the only way left to signal the
            // error.
            LOG.debug("A response has ended early: {}", failure.toString());
            channel.close();
            return Mono.empty();
        }
        // These headers describe the file that was about to be sent, and not the problem.
        Stream.of("ETag", "Content-Length", "Content-Range", "Content-Encoding")
                .forEach(response.responseHeaders()::remove);
        if (failure instanceof ProblemException refused) {
            return Responses.problem(response, refused.problem());
        }
        if (failure instanceof FormatException badRequest) {
            return Responses.problem(response, new Problem(400, "Bad Request", badRequest.getMessage()));
        }
        if (failure instanceof Bucket.Unavailable) {
            return Responses.problem(response, new Problem(502, "Bad Gateway", "the media store does not answer"));
        }
        LOG.error("Cannot read a title from the media store", failure);
        return Responses.problem(response, new Problem(500, "Internal Server Error", "the title cannot be read"));
    }

    /** Logs at most once in each interval, because every request of every viewer may fail in the same way. */
    private void warnBucketUnavailable(Throwable failure) {
        long period = System.nanoTime() / WARNING_INTERVAL.toNanos();
        if (warnedInPeriod.getAndSet(period) != period) {
            LOG.warn("Only what is in the cache can be sent: {}", failure.getMessage());
        }
    }
}
