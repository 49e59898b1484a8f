package dev.headwater.server.delivery;

import static java.util.Objects.requireNonNull;

import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.Turns;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.FileRegion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Sends media from disk to socket without a copy, within the egress limit, and counts what really left, by why it was
 * asked for.
 */
@Component
final class Egress {
    /** Under a limit, responses take turns in slices that last about this long. */
    private static final long SLICES_PER_SECOND = 50;

    private static final long MAX_SLICE_BYTES = 256 << 10;

    /** The reason of a piece that a CDN has come for. */
    static final String FOR_A_CDN = "cdn";

    static final String PLAIN_HTTP = "http";

    private final TitleStore store;
    /** Each takes an equal part of the limit. */
    private final IntSupplier servers;

    private final long limit;
    private final Throttle throttle;
    private final OpenFiles files = new OpenFiles();
    private final Map<String, Counter> byReason;

    /** How badly a response is needed, as it goes along. It counts only under a limit. */
    @FunctionalInterface
    interface Need {
        Need UNTOLD = sentBytes -> Turns.UNTOLD_BUFFER_MILLIS;

        /** The viewer's buffer in milliseconds, now that so many bytes have been sent. */
        long beforeSlice(long sentBytes);

        /** A buffer that drains in real time, and is filled by bytes that play at a rate. */
        static Need of(long bufferMillis, double bytesPerSecond) {
            long began = System.nanoTime();
            return sentBytes -> bufferMillis
                    - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began)
                    + (long) (sentBytes * 1000 / Math.max(1, bytesPerSecond));
        }
    }

    Egress(
            TitleStore store,
            Optional<Replicas> replicas,
            MeterRegistry registry,
            TitleDirectory titles,
            ServerSettings settings) {
        this.store = store;
        servers = () -> replicas.map(Replicas::count).orElse(1);
        limit = settings.egressLimit();
        throttle = new Throttle(limit);
        byReason = Stream.concat(
                        Stream.of(PLAIN_HTTP, FOR_A_CDN),
                        Stream.of(Reason.values()).map(Reason::label))
                .collect(Collectors.toMap(Function.identity(), reason -> counter(reason, registry)));
        Gauge.builder("headwater.titles", titles::count)
                .description("Published titles")
                .register(registry);
    }

    boolean isLimited() {
        return limit != OriginScheduler.UNLIMITED;
    }

    /**
     * Sends bytes of a title's content, and counts them under a reason: a {@link Reason}'s label, or one of the two
     * here.
     */
    Mono<Void> send(
            HttpServerResponse response,
            OpenTitles.OpenTitle title,
            long offset,
            long length,
            String reason,
            Need need) {
        Counter sent = requireNonNull(byReason.get(reason));
        UUID key = title.listing().storageKey();
        AtomicLong done = new AtomicLong();
        return Mono.defer(() -> {
                    long before = done.get();
                    CompletableFuture<TitleStore.Span> loan = store.lend(key, offset + before, length - before);
                    // Also if the receiver has hung up before the store has answered.
                    return Mono.fromFuture(loan, true)
                            .flatMap(span -> {
                                done.addAndGet(span.length());
                                return send(response, span, sent, bytes -> need.beforeSlice(before + bytes));
                            })
                            .doFinally(end ->
                                    loan.thenAccept(span -> span.release().run()));
                })
                .repeat(() -> done.get() < length)
                .then();
    }

    /** The same for a plain player, where there is no limit, as one open file. Empty if that would take a wait. */
    Optional<FileRegion> regionAtOnce(OpenTitles.OpenTitle title, long offset, long length) {
        return store.lendAtOnce(title.listing().storageKey(), offset, length).flatMap(span -> {
            try {
                return Optional.of(
                        new CountedRegion(files.open(span.file()), span, requireNonNull(byReason.get(PLAIN_HTTP))));
            } catch (IOException e) {
                // The ordinary route meets the same, and reports it.
                span.release().run();
                return Optional.empty();
            }
        });
    }

    private Mono<Void> send(HttpServerResponse response, TitleStore.Span span, Counter sent, Need need) {
        if (!isLimited() && !isEncrypted(response)) {
            return sendSpan(response, span.file(), span.offset(), span.length(), sent);
        }
        long slice = Math.min(MAX_SLICE_BYTES, Math.max(1, limit / SLICES_PER_SECOND));
        // Each slice takes its turn only when the last has left, so a receiver that is slow uses no more than it reads.
        AtomicLong done = new AtomicLong();
        return Mono.defer(() -> {
                    long bytes = Math.min(slice, span.length() - done.get());
                    long bufferMillis = need.beforeSlice(done.get());
                    long from = span.offset() + done.getAndAdd(bytes);
                    return (isLimited()
                                    ? throttle.turn((int) bytes * servers.getAsInt(), bufferMillis)
                                    : Mono.<Void>empty())
                            .then(Mono.defer(() -> sendSpan(response, span.file(), from, bytes, sent)));
                })
                .repeat(() -> done.get() < span.length())
                .then();
    }

    /** TLS needs the bytes in memory, so its spans are short, and are read off the loop. */
    private static Mono<Void> sendSpan(HttpServerResponse response, Path file, long offset, long length, Counter sent) {
        if (!isEncrypted(response)) {
            return response.sendObject(new CountedRegion(file, offset, length, sent))
                    .then();
        }
        return Mono.fromCallable(() -> read(file, offset, (int) length))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(content ->
                        response.sendObject(Unpooled.wrappedBuffer(content)).then())
                .doOnSuccess(done -> sent.increment((double) length));
    }

    private static ByteBuffer read(Path file, long offset, int length) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            return MediaFiles.readFully(channel, offset, ByteBuffer.allocate(length));
        }
    }

    private static boolean isEncrypted(HttpServerResponse response) {
        return response.scheme().equals("https");
    }

    private static Counter counter(String reason, MeterRegistry registry) {
        return Counter.builder("headwater.origin.sent")
                .baseUnit("bytes")
                .description("Media that the origin has sent")
                .tag("reason", reason)
                .register(registry);
    }

    /** Players ask for a whole film and hang up after a moment, so the length asked for is no measure. */
    private static final class CountedRegion extends DefaultFileRegion {
        private final Counter sent;

        private final Runnable release;

        /** It opens the file only as it is written, so one that Reactor drops before that holds nothing. */
        CountedRegion(Path file, long offset, long length, Counter sent) {
            super(file.toFile(), offset, length);
            this.sent = sent;
            this.release = super::deallocate;
        }

        /** It gives back the file and the span. */
        CountedRegion(OpenFiles.Handle file, TitleStore.Span span, Counter sent) {
            super(file.channel, span.offset(), span.length());
            this.sent = sent;
            this.release = () -> {
                span.release().run();
                file.release();
            };
        }

        @Override
        protected void deallocate() {
            sent.increment((double) transferred());
            release.run();
        }
    }
}
