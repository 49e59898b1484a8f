package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.tracker.PeerId;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/**
 * The origin's scheduler, on the server's clock and threads. A waiting peer's response is held open here. Its events
 * come from the {@link Sequencer}, each with the time that has passed since it happened.
 */
@Component
final class Admission {
    /** A lone newcomer passes the test for a flash crowd too, but is no news to an operator. */
    private static final int LEAST_CROWD = 10;

    private final OriginScheduler scheduler;
    private final Map<PeerId, Waiter> waiting = new HashMap<>();
    private long lastEventAt = Long.MIN_VALUE;
    private Disposable timer = Disposables.disposed();
    private long timerAt = OriginScheduler.NEVER;

    /**
     * The scheduler's answer.
     *
     * @param called after a wait, whether it ended in a call
     */
    record Decision(OriginAnswer answer, Mono<Boolean> called) {}

    private record Waiter(long request, Sinks.One<Boolean> call) {}

    Admission(ServerSettings settings, MeterRegistry registry) {
        this.scheduler = new OriginScheduler(
                settings.policy(), settings.tuning(), settings.egressLimit(), new SecureRandom().nextLong());

        Gauge.builder("headwater.origin.waiting.peers", this::peersInLine)
                .description("Peers in line for an upload slot")
                .register(registry);
        Gauge.builder("headwater.origin.flash.crowds", this::flashCrowds)
                .description("Audiences in which too many peers hold less than half of the title")
                .register(registry);
    }

    /** {@code request} tells this one from the peer's others. */
    Decision ask(ScheduledTitle title, Ask ask, long request, long ageMillis) {
        PeerId peer = ask.peer().id();
        Waiter waiter = new Waiter(request, Sinks.one());
        OriginAnswer answer = tell(ageMillis, now -> {
            endWait(peer, false);
            OriginAnswer given = scheduler.onRequest(now, title, ask);
            if (given instanceof OriginAnswer.Wait) {
                waiting.put(peer, waiter);
            }
            return given;
        });
        if (!(answer instanceof OriginAnswer.Wait wait)) {
            return new Decision(answer, Mono.just(false));
        }
        // Timed from now, so that the entry goes even if nobody ever subscribes.
        Schedulers.parallel().schedule(() -> endWaitOf(peer, request), wait.millis(), TimeUnit.MILLISECONDS);
        return new Decision(answer, waiter.call().asMono());
    }

    void onSent(PeerId peer, int piece, long ageMillis) {
        run(ageMillis, now -> scheduler.onSent(now, peer, piece));
    }

    /** Gives up the peer's place in line, unless it has asked again since. */
    void onHangUp(PeerId peer, long request, long ageMillis) {
        run(ageMillis, now -> {
            if (endWaitOf(peer, request)) {
                scheduler.onHangUp(now, peer);
            }
        });
    }

    /** Those who wait here ask again at once, and reach another server. */
    @EventListener(ContextClosedEvent.class)
    synchronized void onStopping() {
        List.copyOf(waiting.keySet()).forEach(peer -> endWait(peer, true));
    }

    private synchronized boolean endWaitOf(PeerId peer, long request) {
        Waiter waiter = waiting.get(peer);
        boolean isWaiting = waiter != null && waiter.request() == request;
        if (isWaiting) {
            endWait(peer, false);
        }
        return isWaiting;
    }

    private void endWait(PeerId peer, boolean isCalled) {
        Optional.ofNullable(waiting.remove(peer))
                .ifPresent(waiter -> waiter.call().tryEmitValue(isCalled));
    }

    private void run(long ageMillis, LongConsumer event) {
        tell(ageMillis, now -> {
            event.accept(now);
            return true;
        });
    }

    private synchronized <T> T tell(long ageMillis, LongFunction<T> event) {
        long now = Math.max(lastEventAt, TimeUnit.NANOSECONDS.toMillis(System.nanoTime()) - ageMillis);
        lastEventAt = now;
        T result = event.apply(now);
        for (PeerId peer = scheduler.pollCall(); peer != null; peer = scheduler.pollCall()) {
            endWait(peer, true);
        }
        if (scheduler.nextWakeUp() < timerAt) {
            timerAt = scheduler.nextWakeUp();
            timer.dispose();
            timer = Schedulers.parallel().schedule(this::wake, timerAt - now, TimeUnit.MILLISECONDS);
        }
        return result;
    }

    private synchronized void wake() {
        timerAt = OriginScheduler.NEVER;
        run(0, scheduler::onWakeUp);
    }

    private synchronized int flashCrowds() {
        run(0, scheduler::onWakeUp);
        return scheduler.flashCrowds(LEAST_CROWD);
    }

    private synchronized int peersInLine() {
        return scheduler.waiting();
    }
}
