package dev.headwater.server.internal.egress;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EgressLimiterTest {
    @Test
    void aCancelledAcquisitionIsNotCharged() {
        EgressLimiter limiter = new EgressLimiter(1000, () -> 1);
        limiter.acquire(500, 0).block();

        // If it were charged, each of these would delay the queue by a quarter of an hour.
        IntStream.range(0, 70)
                .forEach(abort -> limiter.acquire(900_000, 0).subscribe().dispose());

        assertThat(limiter.acquire(1, 0).toFuture()).succeedsWithin(Duration.ofMinutes(1));
    }
}
