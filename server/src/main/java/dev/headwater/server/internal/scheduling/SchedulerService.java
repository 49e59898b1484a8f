package dev.headwater.server.internal.scheduling;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.tracker.PeerId;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;

/**
 * Runs the {@link OriginScheduler}, which has no clock and is not thread-safe, on the server's clock and threads. It
 * also keeps the long polls of the peers that wait for an upload slot, and ends each when the scheduler calls its peer.
 *
 * <p>Each event comes with its age, which is how long ago another replica logged it, or zero for this server's own.
 */
final class SchedulerService {
    /** A lone newcomer also passes the scheduler's test for a flash crowd, but is of no interest to an operator. */
    private static final int MIN_FLASH_CROWD_PEERS = 10;

    private final OriginScheduler scheduler;
    private final Scheduler timer;
    private final Map<PeerId, Waiter> waiters = new HashMap<>();
    private long lastEventMillis = Long.MIN_VALUE;
    private Disposable wakeUp = Disposables.disposed();
    private long wakeUpMillis = OriginScheduler.NEVER;

    private record Waiter(long requestId, Sinks.One<Boolean> called) {}

    /** The timer is also the clock. */
    SchedulerService(OriginScheduler scheduler, Scheduler timer, MeterRegistry registry) {
        this.scheduler = scheduler;
        this.timer = timer;
        Gauge.builder("headwater.origin.waiting.peers", this::waitingPeers)
                .description("Peers in line for an upload slot")
                .register(registry);
        Gauge.builder("headwater.origin.flash.crowds", this::flashCrowds)
                .description("Audiences in which too many peers hold less than half of the title")
                .register(registry);
    }

    synchronized Decision onRequested(ScheduledTitle title, SchedulerEvent.Requested event, long ageMillis) {
        Ask ask = event.toAsk();
        PeerId peer = ask.peer().id();
        long now = beginEvent(event, ageMillis);
        endWait(peer, false);
        OriginAnswer answer = scheduler.onRequest(now, title, ask);
        Mono<Boolean> called = answer instanceof OriginAnswer.Wait wait
                ? beginWait(peer, event.id(), wait.millis())
                : Mono.just(false);
        afterEvent(now);
        return new Decision(answer, called);
    }

    synchronized void onSent(SchedulerEvent.Sent event, long ageMillis) {
        long now = beginEvent(event, ageMillis);
        scheduler.onSent(now, event.peer(), event.piece());
        afterEvent(now);
    }

    /** Gives up the peer's place in the queue, unless it has made a newer request since. */
    synchronized void onDisconnected(SchedulerEvent.Disconnected event, long ageMillis) {
        long now = beginEvent(event, ageMillis);
        if (endWaitOf(event.peer(), event.requestId())) {
            scheduler.onHangUp(now, event.peer());
        }
        afterEvent(now);
    }

    /** Calls every waiting peer, so that it asks again at once and reaches another replica. */
    @EventListener(ContextClosedEvent.class)
    synchronized void onShutdown() {
        List.copyOf(waiters.keySet()).forEach(peer -> endWait(peer, true));
    }

    /** How many peers of each audience have asked for pieces lately. */
    synchronized Map<ScheduledTitle, Integer> audienceSizes() {
        catchUp();
        return scheduler.audienceSizes();
    }

    synchronized int waitingPeers() {
        return scheduler.waiting();
    }

    private synchronized int flashCrowds() {
        catchUp();
        return scheduler.flashCrowds(MIN_FLASH_CROWD_PEERS);
    }

    private Mono<Boolean> beginWait(PeerId peer, long requestId, long millis) {
        Waiter waiter = new Waiter(requestId, Sinks.one());
        waiters.put(peer, waiter);
        // The timeout starts here and not on subscription, because nobody subscribes to another replica's request.
        timer.schedule(() -> endWaitOf(peer, requestId), millis, TimeUnit.MILLISECONDS);
        return waiter.called().asMono();
    }

    /** Returns whether the peer was still waiting on that very request. */
    private synchronized boolean endWaitOf(PeerId peer, long requestId) {
        Waiter waiter = waiters.get(peer);
        boolean isWaiting = waiter != null && waiter.requestId() == requestId;
        if (isWaiting) {
            endWait(peer, false);
        }
        return isWaiting;
    }

    private void endWait(PeerId peer, boolean isCalled) {
        Waiter waiter = waiters.remove(peer);
        if (waiter != null) {
            waiter.called().tryEmitValue(isCalled);
        }
    }

    /** Seeds the scheduler as every other replica does for this event, and returns the event's time. */
    private long beginEvent(SchedulerEvent event, long ageMillis) {
        scheduler.reseed(event.id());
        return advanceClock(ageMillis);
    }

    /** The scheduler's time must never go back, even if an old event follows a newer one. */
    private long advanceClock(long ageMillis) {
        // Reactor's clock is monotonic only when it is read in nanoseconds.
        long clockMillis = TimeUnit.NANOSECONDS.toMillis(timer.now(TimeUnit.NANOSECONDS));
        lastEventMillis = Math.max(lastEventMillis, clockMillis - ageMillis);
        return lastEventMillis;
    }

    /** Passes on the scheduler's calls, and brings the wake-up forward if the scheduler wants an earlier one. */
    private void afterEvent(long now) {
        for (PeerId peer = scheduler.pollCall(); peer != null; peer = scheduler.pollCall()) {
            endWait(peer, true);
        }
        if (scheduler.nextWakeUp() < wakeUpMillis) {
            wakeUpMillis = scheduler.nextWakeUp();
            wakeUp.dispose();
            wakeUp = timer.schedule(this::onWakeUp, wakeUpMillis - now, TimeUnit.MILLISECONDS);
        }
    }

    private synchronized void onWakeUp() {
        wakeUpMillis = OriginScheduler.NEVER;
        catchUp();
    }

    /** Lets the scheduler expire whatever is due by now. */
    private void catchUp() {
        long now = advanceClock(0);
        scheduler.onWakeUp(now);
        afterEvent(now);
    }
}
