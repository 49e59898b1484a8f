package dev.headwater.server.internal.egress;

import dev.headwater.server.internal.DeliveryThreads;
import dev.headwater.server.internal.http.Responses;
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
 * Otherwise it leaves in slices, and each waits until the socket has taken the one before. A slow client therefore
 * holds little memory, and uses no more of the limit than it reads.
 */
final class MediaWriter {
    /** TLS needs the bytes in memory, and a client that has stopped reading keeps one slice there. */
    private static final int TLS_SLICE_BYTES = 64 << 10;

    /**
     * The most that the kernel may hold unsent under an egress limit. By default it would take megabytes, which would
     * count against the limit even if the player then seeks and never receives them.
     */
    private static final long MAX_UNSENT_BYTES = 128 << 10;

    /** How long to wait for a TCP reset after the first probe. It is longer than nearly every round trip. */
    private static final Duration RESET_WAIT = Duration.ofMillis(250);

    /** Counts a connection's probes. Two are enough, however many pipelined responses it is waiting for. */
    private static final AttributeKey<Integer> PROBES = AttributeKey.valueOf(MediaWriter.class, "probes");

    private final HttpServerResponse response;
    private final Channel channel;
    private final @Nullable EgressLimiter limiter;
    private final BufferEstimate buffer;
    private final Counter counter;
    private final boolean isEncrypted;

    /** Successive slices may be written from different threads, but never two at once. */
    private final AtomicLong sentBytes = new AtomicLong();

    private interface Source {
        /** Writes a range of the source, and completes when the socket has taken it. */
        Mono<Void> write(long offset, long length);
    }

    /** The limiter is null if there is no egress limit. */
    MediaWriter(HttpServerResponse response, @Nullable EgressLimiter limiter, BufferEstimate buffer, Counter counter) {
        this.response = response;
        this.channel = Responses.channelOf(response);
        this.limiter = limiter;
        this.buffer = buffer;
        this.counter = counter;
        this.isEncrypted = response.scheme().equals("https");
        if (limiter != null && channel.isActive()) {
            channel.config().setOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MAX_UNSENT_BYTES);
        }
    }

    long sentBytes() {
        return sentBytes.get();
    }

    Mono<Void> send(TitleStore.Span span, OpenFileCache files) {
        return send(
                span.length(),
                (offset, length) -> isEncrypted
                        ? DeliveryThreads.DISK
                                .call(() -> files.read(span.file(), span.offset() + offset, (int) length))
                                .flatMap(this::write)
                        : response.sendObject(
                                        new CountingFileRegion(span.file(), span.offset() + offset, length, counter))
                                .then());
    }

    Mono<Void> send(Bytes content) {
        return send(
                content.length(),
                (offset, length) ->
                        write(content.slice((int) offset, (int) length).buffer()));
    }

    /** The slice is wrapped as HTTP content, because Reactor takes a bare buffer for the whole body and ends there. */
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
                    return limiter == null
                            ? counting.write(offset, bytes)
                            : writeLimited(limiter, counting, offset, (int) Math.min(bytes, limiter.sliceBytes()));
                })
                .repeat(() -> sentBytes.get() - start < length)
                .then();
    }

    /** The headers do not wait for the limiter, so a client that disconnects once it has them costs nothing. */
    private Mono<Void> writeLimited(EgressLimiter limit, Source source, long offset, int length) {
        return response.sendHeaders()
                .then()
                .then(limit.acquire(length, buffer.bufferMillis(sentBytes.get())))
                .then(Mono.defer(() -> {
                    if (!mayHaveDisconnected()) {
                        return source.write(offset, length);
                    }
                    limit.refund(length - 1);
                    return probe(source, offset);
                }));
    }

    private boolean mayHaveDisconnected() {
        return channel instanceof DuplexChannel socket && socket.isInputShutdown() && probes() < 2;
    }

    private int probes() {
        return Objects.requireNonNullElse(channel.attr(PROBES).get(), 0);
    }

    /**
     * A client that has disconnected looks the same as one that has only half-closed its socket, until it is sent
     * something. So it is sent one byte. If it has gone, it answers with a reset, and writing a second byte then fails.
     */
    private Mono<Void> probe(Source source, long offset) {
        Mono<Void> written = source.write(offset, 1);
        channel.attr(PROBES).set(probes() + 1);
        return probes() == 1 ? written.then(Mono.delay(RESET_WAIT)).then() : written;
    }
}
