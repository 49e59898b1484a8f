package dev.headwater.server.delivery;

import static java.util.Objects.requireNonNull;

import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.Futures;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.Turns;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.FileRegion;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/** Sends media within the egress limit, and counts what really left, by why it was asked for. */
@Component
final class Egress {

    /** The reason of a piece that a CDN has come for. */
    static final String FOR_A_CDN = "cdn";

    static final String PLAIN_HTTP = "http";

    private final TitleStore store;

    /** Null where there is no limit. */
    private final @Nullable Throttle throttle;

    private final OpenFiles files;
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
            OpenFiles files,
            Optional<Replicas> replicas,
            MeterRegistry registry,
            TitleDirectory titles,
            ServerSettings settings) {
        this.store = store;
        this.files = files;
        throttle = settings.egressLimit() == OriginScheduler.UNLIMITED
                ? null
                : new Throttle(
                        settings.egressLimit(),
                        () -> replicas.map(Replicas::count).orElse(1));
        byReason = Stream.concat(
                        Stream.of(PLAIN_HTTP, FOR_A_CDN),
                        Stream.of(Reason.values()).map(Reason::label))
                .collect(Collectors.toMap(Function.identity(), reason -> counter(reason, registry)));
        Gauge.builder("headwater.titles", titles::count)
                .description("Published titles")
                .register(registry);
    }

    boolean isLimited() {
        return throttle != null;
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
        UUID key = title.listing().storageKey();
        ResponseBody body = bodyOf(response, reason, need);
        return Mono.defer(() -> {
                    CompletableFuture<TitleStore.Span> loan =
                            store.lend(key, offset + body.sentBytes(), length - body.sentBytes());
                    // The span goes back even if the receiver has hung up before the store has answered.
                    return Futures.toMono(loan)
                            .flatMap(span -> body.send(span, files))
                            .doFinally(end ->
                                    loan.thenAccept(span -> span.release().run()));
                })
                .repeat(() -> body.sentBytes() < length)
                .then();
    }

    /** The same for a plain player's file that is in memory. */
    Mono<Void> send(HttpServerResponse response, Bytes content, Need need) {
        return bodyOf(response, PLAIN_HTTP, need).send(content);
    }

    /** Bytes for a plain player, where there is no limit, as one open file. Empty if that would take a wait. */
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

    private ResponseBody bodyOf(HttpServerResponse response, String reason, Need need) {
        return new ResponseBody(response, throttle, need, requireNonNull(byReason.get(reason)));
    }

    private static Counter counter(String reason, MeterRegistry registry) {
        return Counter.builder("headwater.origin.sent")
                .baseUnit("bytes")
                .description("Media that the origin has sent")
                .tag("reason", reason)
                .register(registry);
    }
}
