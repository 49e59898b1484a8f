package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class TurnsTest {
    private static final long SECOND = 1_000_000_000;

    private final Turns<String> turns = new Turns<>(1000);

    @Test
    void aSliceThatHasLeftTheQueueIsNeitherServedNorCharged() {
        List.of("first", "aborted", "steady").forEach(slice -> turns.join(0, slice, 1000, 0));
        turns.leave("aborted");

        assertThat(turns.poll(0)).isEqualTo("first");
        assertThat(turns.poll(SECOND / 2)).isNull();
        assertThat(turns.poll(SECOND)).isEqualTo("steady");
        assertThat(turns.untilNext(SECOND)).isEmpty();
    }

    @Test
    void refundedBytesGoToTheNextSlice() {
        List.of("probed", "steady").forEach(slice -> turns.join(0, slice, 1000, 0));

        assertThat(turns.poll(0)).isEqualTo("probed");
        turns.refund(999);

        assertThat(turns.poll(0)).isEqualTo("steady");
    }
}
