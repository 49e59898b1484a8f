package dev.headwater.server.internal.scheduling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;
import reactor.test.scheduler.VirtualTimeScheduler;

class PieceAdmissionTest {
    /** More peers than there are upload slots under {@link #ONE_STREAM}. */
    private static final int CROWD = 20;

    private static final long ONE_STREAM = Requests.PIECE_BYTES;

    private final VirtualTimeScheduler timer = VirtualTimeScheduler.create();
    private final FakeLog log = new FakeLog();
    private final ScheduledTitle title = Requests.title();

    @Test
    void ofTwoPeersThatAskTwoReplicasForAMissingPieceOnlyTheFirstInTheLogGetsIt() {
        Server left = new Server(OriginScheduler.UNLIMITED);
        Server right = new Server(OriginScheduler.UNLIMITED);
        CompletableFuture<Decision> second = left.request(1, Reason.MISSING).toFuture();
        CompletableFuture<Decision> first = right.request(2, Reason.MISSING).toFuture();

        log.overtake();
        log.deliver();

        assertThat(first.getNow(null).answer()).isEqualTo(new OriginAnswer.Piece(50));
        assertThat(second.getNow(null).answer()).isInstanceOf(OriginAnswer.Referral.class);
    }

    @Test
    void withoutAnEgressLimitAnUrgentRequestDoesNotWaitForTheLog() {
        Server server = new Server(OriginScheduler.UNLIMITED);

        assertThat(server.request(1, Reason.DEADLINE).map(Decision::answer).toFuture())
                .isCompletedWithValue(new OriginAnswer.Piece(50));
    }

    @Test
    void aWaitingPeerIsCalledWhenASlotIsFreed() {
        Server server = new Server(ONE_STREAM);
        CompletableFuture<Boolean> called = server.fillSlotsAndWait().called().toFuture();
        assertThat(called).isNotDone();

        server.admission.onSent(Requests.peer(0), 50);
        log.deliver();
        timer.advanceTimeBy(Duration.ofSeconds(5));

        assertThat(called).isCompletedWithValue(true);
    }

    @Test
    void aWaitingPeerThatDisconnectsLeavesTheQueueOfEveryReplica() {
        Server left = new Server(ONE_STREAM);
        Server right = new Server(ONE_STREAM);
        Disposable longPoll = left.fillSlotsAndWait().called().subscribe();
        assertThat(right.scheduler.waitingPeers()).isOne();

        longPoll.dispose();
        log.deliver();

        assertThat(left.scheduler.waitingPeers()).isZero();
        assertThat(right.scheduler.waitingPeers()).isZero();
    }

    @Test
    void aPeerThatDisconnectsBeforeItsAnswerLeavesTheQueue() {
        Server server = new Server(ONE_STREAM);
        server.fillSlotsAndWait();

        server.request(CROWD, Reason.DEADLINE).subscribe().dispose();
        log.deliver();

        assertThat(server.events).last().isInstanceOf(SchedulerEvent.Disconnected.class);
        assertThat(server.scheduler.waitingPeers()).isOne();
    }

    @Test
    void aGrantIsRolledBackOnceIfItsPeerDisconnectedBeforeIt() {
        Server server = new Server(ONE_STREAM);

        server.request(1, Reason.DEADLINE).subscribe().dispose();
        log.deliver();

        assertThat(server.events).hasExactlyElementsOfTypes(SchedulerEvent.Requested.class, SchedulerEvent.Sent.class);
    }

    @Test
    void aGrantIsRolledBackOnceIfItsPeerDisconnectsBeforeTheResponseTakesIt() {
        Server server = new Server(ONE_STREAM);
        Mono<Decision> decided = server.request(1, Reason.DEADLINE);
        log.deliver();

        StepVerifier.create(decided, 0).thenCancel().verify();

        assertThat(server.events).hasExactlyElementsOfTypes(SchedulerEvent.Requested.class, SchedulerEvent.Sent.class);
    }

    @Test
    void aGrantThatTheResponseHasTakenIsNotRolledBack() {
        Server server = new Server(ONE_STREAM);
        Mono<Decision> decided = server.request(1, Reason.DEADLINE);
        log.deliver();

        StepVerifier.create(decided.flux().take(1, false)).expectNextCount(1).verifyComplete();

        assertThat(server.events).hasExactlyElementsOfTypes(SchedulerEvent.Requested.class);
    }

    @Test
    void waitingPeersAreCalledAtShutdownSoThatTheyTryAnotherReplica() {
        Server server = new Server(ONE_STREAM);
        CompletableFuture<Boolean> called = server.fillSlotsAndWait().called().toFuture();

        server.scheduler.onShutdown();

        assertThat(called).isCompletedWithValue(true);
    }

    /** One replica, with the real scheduler. */
    private final class Server {
        final List<SchedulerEvent> events = new ArrayList<>();
        final SchedulerService scheduler;
        final PieceAdmission admission;

        Server(long egressLimit) {
            scheduler = new SchedulerService(
                    new OriginScheduler(Policy.ADAPTIVE, Tuning.DEFAULTS, egressLimit, 0),
                    timer,
                    new SimpleMeterRegistry());
            Sequencer sequencer = new ReplicatedSequencer(
                    log::open, new RemoteEventApplier(scheduler, request -> Optional.of(title)), timer);
            admission = new PieceAdmission(
                    scheduler,
                    (event, needsOrder, apply) -> {
                        events.add(event);
                        sequencer.submit(event, needsOrder, apply);
                    },
                    egressLimit != OriginScheduler.UNLIMITED);
        }

        Mono<Decision> request(int peer, Reason reason) {
            return admission.request(title, Requests.of(peer, 50, reason), Requests.SOURCE);
        }

        /** Has one peer after another ask, and returns the first decision to wait. */
        Decision fillSlotsAndWait() {
            for (int peer = 0; peer < CROWD; peer++) {
                CompletableFuture<Decision> decision =
                        request(peer, Reason.DEADLINE).toFuture();
                log.deliver();
                if (decision.getNow(null).answer() instanceof OriginAnswer.Wait) {
                    return decision.join();
                }
            }
            throw new AssertionError("no peer had to wait");
        }
    }
}
