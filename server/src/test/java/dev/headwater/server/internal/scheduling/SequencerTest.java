package dev.headwater.server.internal.scheduling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

class SequencerTest {
    private final VirtualTimeScheduler timer = VirtualTimeScheduler.create();
    private final FakeLog log = new FakeLog();
    private final Replica left = new Replica();
    private final Replica right = new Replica();

    @Test
    void allReplicasApplyEventsInTheOrderOfTheLog() {
        left.submit(sent(1), true);
        right.submit(sent(2), true);
        assertThat(left.applied).isEmpty();

        log.overtake();
        log.deliver();
        timer.advanceTimeBy(Duration.ofSeconds(1));

        assertThat(left.applied).containsExactly(sent(2), sent(1));
        assertThat(right.applied).containsExactly(sent(2), sent(1));
    }

    @Test
    void anEventWaits250MillisecondsAtMostForItsRecord() {
        left.submit(sent(1), true);

        timer.advanceTimeBy(Duration.ofMillis(249));
        assertThat(left.applied).isEmpty();
        timer.advanceTimeBy(Duration.ofMillis(1));
        assertThat(left.applied).containsExactly(sent(1));
    }

    @Test
    void aRecordThatComesBackLateIsNotAppliedAgainButReachesTheOthers() {
        left.submit(sent(1), true);
        timer.advanceTimeBy(Duration.ofMillis(250));

        log.deliver();

        assertThat(left.applied).containsExactly(sent(1));
        assertThat(right.applied).containsExactly(sent(1));
    }

    @Test
    void anEventThatNeedsNoOrderIsAppliedAtOnceAndStillShared() {
        left.submit(sent(1), false);
        assertThat(left.applied).containsExactly(sent(1));

        log.deliver();

        assertThat(left.applied).containsExactly(sent(1));
        assertThat(right.applied).containsExactly(sent(1));
    }

    @Test
    void nothingWaitsWhileRedisIsDownAndOrderingResumesWhenItIsBack() {
        log.setDown(true);
        left.submit(sent(1), true);
        assertThat(left.applied).containsExactly(sent(1));

        log.setDown(false);
        left.submit(sent(2), true);
        assertThat(left.applied).containsExactly(sent(1));
        log.deliver();

        assertThat(left.applied).containsExactly(sent(1), sent(2));
        assertThat(right.applied).containsExactly(sent(2));
    }

    @Test
    void everyKindOfEventReachesTheOtherReplicasUnchanged() {
        List<SchedulerEvent> events = List.of(
                new SchedulerEvent.Requested(Long.MIN_VALUE, Requests.of(1, 7, Reason.MISSING), Requests.SOURCE),
                sent(2),
                new SchedulerEvent.Disconnected(Long.MAX_VALUE, Requests.peer(1), -5));

        events.forEach(event -> left.submit(event, true));
        log.deliver();

        assertThat(right.applied).isEqualTo(events);
    }

    @Test
    void recordsKeepTheFormatThatReleasedReplicasRead() {
        PieceRequest request = Requests.of(1, 7, Reason.MISSING);
        String target = request.target();

        assertThat(new SchedulerEvent.Requested(3, request, Bytes.utf8("ipv4"))
                        .encode()
                        .text())
                .isEqualTo("d3:ask" + target.length() + ":" + target + "5:eventi3e6:source4:ipv4e");
        assertThat(sent(2).encode().text()).isEqualTo("d5:eventi2e4:peer20:peer-0000000000000014:senti7ee");
        assertThat(new SchedulerEvent.Disconnected(4, Requests.peer(1), 3)
                        .encode()
                        .text())
                .isEqualTo("d5:eventi4e7:hung upi3e4:peer20:peer-000000000000001e");
    }

    @Test
    void aServerThatRunsAloneAppliesEveryEventAtOnce() {
        List<String> applied = new ArrayList<>();

        new LocalSequencer().submit(sent(1), true, () -> applied.add("once"));

        assertThat(applied).containsExactly("once");
    }

    private static SchedulerEvent sent(long id) {
        return new SchedulerEvent.Sent(id, Requests.peer(1), 7);
    }

    private final class Replica {
        final List<SchedulerEvent> applied = new ArrayList<>();
        final Sequencer sequencer = new ReplicatedSequencer(log::open, (event, age) -> applied.add(event), timer);

        void submit(SchedulerEvent event, boolean needsOrder) {
            sequencer.submit(event, needsOrder, () -> applied.add(event));
        }
    }
}
