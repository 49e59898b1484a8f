package dev.headwater.server.delivery;

import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.Bytes;
import io.micrometer.core.instrument.Counter;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.util.AttributeKey;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Writes one response's media to its socket. Without TLS or an egress limit, a span of a file leaves in one write.
 * Otherwise it leaves in slices, each only when the one before has left, so that a slow receiver holds little memory
 * and uses no more of the limit than it reads.
 */
final class ResponseBody {
    /** TLS needs the bytes in memory, and a receiver that has stopped reading keeps one slice there. */
    private static final int TLS_SLICE_BYTES = 64 << 10;

    /** What the kernel may hold unsent. It would take megabytes, which are charged even if the player then seeks. */
    private static final long MOST_UNSENT_BYTES = 128 << 10;

    /** Longer than nearly every round trip. */
    private static final Duration RESET_WAIT = Duration.ofMillis(250);

    /** How many probes a connection has had. It needs two in all, however many responses it is owed. */
    private static final AttributeKey<Integer> PROBES = AttributeKey.valueOf(ResponseBody.class, "probes");

    private final HttpServerResponse response;
    private final Channel channel;
    private final @Nullable Throttle throttle;
    private final Egress.Need need;
    private final Counter counter;
    private final boolean isEncrypted;

    /** Slices follow each other on different threads, but never two at once. */
    private final AtomicLong sentBytes = new AtomicLong();

    private interface Source {
        /** Completes when the socket has taken so many bytes, from an offset in the source. */
        Mono<Void> write(long offset, long length);
    }

    /** The throttle is null where there is no limit. */
    ResponseBody(HttpServerResponse response, @Nullable Throttle throttle, Egress.Need need, Counter counter) {
        this.response = response;
        this.channel = Replies.channelOf(response);
        this.throttle = throttle;
        this.need = need;
        this.counter = counter;
        this.isEncrypted = response.scheme().equals("https");
        if (throttle != null && channel.isActive()) {
            channel.config().setOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MOST_UNSENT_BYTES);
        }
    }

    long sentBytes() {
        return sentBytes.get();
    }

    Mono<Void> send(TitleStore.Span span, OpenFiles files) {
        return send(
                span.length(),
                (offset, length) -> isEncrypted
                        ? DeliveryThreads.DISK
                                .call(() -> files.read(span.file(), span.offset() + offset, (int) length))
                                .flatMap(this::write)
                        : response.sendObject(new CountedRegion(span.file(), span.offset() + offset, length, counter))
                                .then());
    }

    Mono<Void> send(Bytes content) {
        return send(
                content.length(),
                (offset, length) ->
                        write(content.slice((int) offset, (int) length).buffer()));
    }

    /** As HTTP content, because Reactor takes a bare buffer for the whole body, and ends the response after it. */
    private Mono<Void> write(ByteBuffer slice) {
        int length = slice.remaining();
        return response.sendObject(new DefaultHttpContent(Unpooled.wrappedBuffer(slice)))
                .then()
                .doOnSuccess(written -> counter.increment(length));
    }

    private Mono<Void> send(long length, Source source) {
        long start = sentBytes.get();
        Source counting = (offset, bytes) -> {
            sentBytes.addAndGet(bytes);
            return source.write(offset, bytes);
        };
        return Mono.defer(() -> {
                    long offset = sentBytes.get() - start;
                    long bytes = Math.min(length - offset, isEncrypted ? TLS_SLICE_BYTES : Long.MAX_VALUE);
                    return throttle == null
                            ? counting.write(offset, bytes)
                            : writeInTurn(throttle, counting, offset, (int) Math.min(bytes, throttle.sliceBytes()));
                })
                .repeat(() -> sentBytes.get() - start < length)
                .then();
    }

    /** The head does not wait for a turn, so a client that wants no more than the head costs nothing. */
    private Mono<Void> writeInTurn(Throttle limit, Source source, long offset, int length) {
        return response.sendHeaders()
                .then()
                .then(limit.turn(length, need.beforeSlice(sentBytes.get())))
                .then(Mono.defer(() -> {
                    if (!mayHaveHungUp()) {
                        return source.write(offset, length);
                    }
                    limit.refund(length - 1);
                    return probe(source, offset);
                }));
    }

    private boolean mayHaveHungUp() {
        return channel instanceof DuplexChannel socket && socket.isInputShutdown() && probes() < 2;
    }

    private int probes() {
        return Objects.requireNonNullElse(channel.attr(PROBES).get(), 0);
    }

    /**
     * A client that has hung up looks the same as one that has only finished asking, until it is sent something. So it
     * is sent one byte. If it has gone, it answers with a reset, and the write of a second byte then fails.
     */
    private Mono<Void> probe(Source source, long offset) {
        Mono<Void> written = source.write(offset, 1);
        channel.attr(PROBES).set(probes() + 1);
        return probes() == 1 ? written.then(Mono.delay(RESET_WAIT)).then() : written;
    }
}
