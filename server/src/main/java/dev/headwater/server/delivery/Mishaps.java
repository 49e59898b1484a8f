package dev.headwater.server.delivery;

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

/** Turns whatever has stopped a delivery into the answer that says why. */
final class Mishaps {
    private static final Logger LOG = LoggerFactory.getLogger(Mishaps.class);
    private static final Duration BETWEEN_WARNINGS = Duration.ofSeconds(30);

    private final AtomicLong warnedInPeriod = new AtomicLong(Long.MIN_VALUE);

    Mono<Void> answer(HttpServerResponse response, Throwable failure) {
        Channel channel = Replies.channelOf(response);
        if (failure instanceof Bucket.Unavailable) {
            warnOfTheBucket(failure);
        }
        if (response.hasSentHeaders() || !channel.isActive() || failure instanceof AbortedException) {
            // Nearly always the player has hung up. If not, closing is the only way left to tell it.
            LOG.debug("A response has ended early: {}", failure.toString());
            channel.close();
            return Mono.empty();
        }
        // Those of the file that was about to be sent.
        Stream.of("ETag", "Content-Length", "Content-Range", "Content-Encoding")
                .forEach(response.responseHeaders()::remove);
        if (failure instanceof Refused refused) {
            return Replies.problem(response, refused.problem);
        }
        if (failure instanceof FormatException fault) {
            return Replies.problem(response, new Problem(400, "Bad Request", fault.getMessage()));
        }
        if (failure instanceof Bucket.Unavailable) {
            return Replies.problem(response, new Problem(502, "Bad Gateway", "the media store does not answer"));
        }
        LOG.error("Cannot read a title from the media store", failure);
        return Replies.problem(response, new Problem(500, "Internal Server Error", "the title cannot be read"));
    }

    /** Once in a while, since every viewer's every request may meet it. */
    private void warnOfTheBucket(Throwable failure) {
        long period = System.nanoTime() / BETWEEN_WARNINGS.toNanos();
        if (warnedInPeriod.getAndSet(period) != period) {
            LOG.warn("Only what is in the cache can be sent: {}", failure.getMessage());
        }
    }
}
