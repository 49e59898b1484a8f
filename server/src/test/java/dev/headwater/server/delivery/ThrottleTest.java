package dev.headwater.server.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    @Test
    void turnsThatAreCancelledAreNotCharged() {
        Throttle throttle = new Throttle(1000, () -> 1);
        throttle.turn(500, 0).block();

        // Each would hold the line up for a quarter of an hour.
        IntStream.range(0, 70)
                .forEach(abort -> throttle.turn(900_000, 0).subscribe().dispose());

        assertThat(throttle.turn(1, 0).toFuture()).succeedsWithin(Duration.ofMinutes(1));
    }
}
