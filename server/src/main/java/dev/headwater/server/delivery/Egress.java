package dev.headwater.server.delivery;

import static java.util.Objects.requireNonNull;

import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.origin.Reason;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.DefaultFileRegion;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/** Sends media from disk to socket without a copy, and counts what really left, by why it was asked for. */
@Component
final class Egress {
    private final Counter plainHttp;
    private final Map<Reason, Counter> byReason = new EnumMap<>(Reason.class);

    Egress(MeterRegistry registry, TitleDirectory titles) {
        plainHttp = counter("http", registry);
        for (Reason reason : Reason.values()) {
            byReason.put(reason, counter(reason.label(), registry));
        }
        Gauge.builder("headwater.titles", titles::count)
                .description("Published titles")
                .register(registry);
    }

    /** Sends a span of a file; {@code reason} is null for a plain HTTP request. */
    Mono<Void> send(HttpServerResponse response, Path file, long offset, long length, @Nullable Reason reason) {
        Counter sent = reason == null ? plainHttp : requireNonNull(byReason.get(reason));
        return response.sendObject(new CountedRegion(file, offset, length, sent))
                .then();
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

        CountedRegion(Path file, long offset, long length, Counter sent) {
            super(file.toFile(), offset, length);
            this.sent = sent;
        }

        @Override
        protected void deallocate() {
            sent.increment((double) transferred());
            super.deallocate();
        }
    }
}
