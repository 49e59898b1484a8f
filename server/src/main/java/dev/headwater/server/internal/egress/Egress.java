package dev.headwater.server.internal.egress;

import static java.util.Objects.requireNonNull;

import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.Futures;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.OriginScheduler;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.FileRegion;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Sends all the media that leaves the origin. It keeps to the egress limit, and counts the bytes that really left under
 * the reason for which they were requested.
 *
 * <p>Without TLS, a file is opened and sent on the event loop, as nginx does it, because handing the work to another
 * thread would cost more than the sending. The price is that media which is not in the page cache blocks the loop while
 * it is read.
 */
@Component
public final class Egress {
    /** The reason under which a piece that a CDN fetches is counted. */
    public static final String REASON_CDN = "cdn";

    /** The reason under which a file that is fetched over plain HTTP is counted. */
    public static final String REASON_HTTP = "http";

    private final TitleStore store;
    private final OpenFileCache files;
    private final Map<String, Counter> sentByReason;

    /** Null if there is no egress limit. */
    private final @Nullable EgressLimiter limiter;

    Egress(
            TitleStore store,
            OpenFileCache files,
            ReplicaGroup servers,
            MeterRegistry registry,
            ServerSettings settings) {
        this.store = store;
        this.files = files;
        this.limiter = settings.egressLimit() == OriginScheduler.UNLIMITED
                ? null
                : new EgressLimiter(settings.egressLimit(), servers::count);
        this.sentByReason = Stream.concat(
                        Stream.of(REASON_HTTP, REASON_CDN),
                        Stream.of(Reason.values()).map(Reason::label))
                .collect(Collectors.toMap(Function.identity(), reason -> sentCounter(reason, registry)));
    }

    public boolean isLimited() {
        return limiter != null;
    }

    /**
     * Sends a range of a title's content.
     *
     * @param reason a {@link Reason}'s label, {@link #REASON_HTTP} or {@link #REASON_CDN}
     */
    public Mono<Void> send(
            HttpServerResponse response,
            OpenTitle title,
            long offset,
            long length,
            String reason,
            BufferEstimate buffer) {
        UUID key = title.listing().storageKey();
        MediaWriter writer = writerFor(response, reason, buffer);
        return Mono.defer(() -> {
                    CompletableFuture<TitleStore.Span> loan =
                            store.lend(key, offset + writer.sentBytes(), length - writer.sentBytes());
                    // The span must be released even if the client disconnects before the store has answered.
                    return Futures.toMono(loan)
                            .flatMap(span -> writer.send(span, files))
                            .doFinally(signal ->
                                    loan.thenAccept(span -> span.release().run()));
                })
                .repeat(() -> writer.sentBytes() < length)
                .then();
    }

    /** Sends a file from memory, such as a gzipped playlist, and counts it as plain HTTP. */
    public Mono<Void> send(HttpServerResponse response, Bytes content, BufferEstimate buffer) {
        return writerFor(response, REASON_HTTP, buffer).send(content);
    }

    /**
     * Returns a range as one zero-copy region, counted as plain HTTP, if all of it is in one local file already. The
     * region bypasses the egress limit, so the caller must check that there is none.
     */
    public Optional<FileRegion> localRegion(OpenTitle title, long offset, long length) {
        return store.lendAtOnce(title.listing().storageKey(), offset, length).flatMap(span -> {
            try {
                return Optional.of(new CountingFileRegion(
                        files.open(span.file()), span, requireNonNull(sentByReason.get(REASON_HTTP))));
            } catch (IOException e) {
                // The caller falls back to send(), which meets the same failure and reports it.
                span.release().run();
                return Optional.empty();
            }
        });
    }

    private MediaWriter writerFor(HttpServerResponse response, String reason, BufferEstimate buffer) {
        return new MediaWriter(response, limiter, buffer, requireNonNull(sentByReason.get(reason)));
    }

    private static Counter sentCounter(String reason, MeterRegistry registry) {
        return Counter.builder("headwater.origin.sent")
                .baseUnit("bytes")
                .description("Media that the origin has sent")
                .tag("reason", reason)
                .register(registry);
    }
}
