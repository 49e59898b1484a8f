package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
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
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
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
 * come from the {@link Sequencer}, each with a {@link Stamp}.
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

    /** An event's number is the same on every server, and decides whatever the scheduler leaves to chance. */
    record Stamp(long number, long ageMillis) {}

    private record Waiter(long request, Sinks.One<Boolean> call) {}

    Admission(ServerSettings settings, MeterRegistry registry) {
        this.scheduler = new OriginScheduler(settings.policy(), settings.tuning(), settings.egressLimit(), 0);

        Gauge.builder("headwater.origin.waiting.peers", this::peersInLine)
                .description("Peers in line for an upload slot")
                .register(registry);
        Gauge.builder("headwater.origin.flash.crowds", this::flashCrowds)
                .description("Audiences in which too many peers hold less than half of the title")
                .register(registry);
    }

    Decision ask(ScheduledTitle title, Ask ask, Stamp stamp) {
        long request = stamp.number();
        PeerId peer = ask.peer().id();
        Waiter waiter = new Waiter(request, Sinks.one());
        OriginAnswer answer = tell(stamp, now -> {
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

    void onSent(PeerId peer, int piece, Stamp stamp) {
        run(stamp, now -> scheduler.onSent(now, peer, piece));
    }

    /** Gives up the peer's place in line, unless it has asked again since. */
    void onHangUp(PeerId peer, long request, Stamp stamp) {
        run(stamp, now -> {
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

    private void run(@Nullable Stamp stamp, LongConsumer event) {
        tell(stamp, now -> {
            event.accept(now);
            return true;
        });
    }

    /** This server's own timer has no stamp. */
    private synchronized <T> T tell(@Nullable Stamp stamp, LongFunction<T> event) {
        long ageMillis = stamp == null ? 0 : stamp.ageMillis();
        if (stamp != null) {
            scheduler.reseed(stamp.number());
        }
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
        run(null, scheduler::onWakeUp);
    }

    synchronized Map<ScheduledTitle, Integer> audienceSizes() {
        run(null, scheduler::onWakeUp);
        return scheduler.audienceSizes();
    }

    private synchronized int flashCrowds() {
        run(null, scheduler::onWakeUp);
        return scheduler.flashCrowds(LEAST_CROWD);
    }

    private synchronized int peersInLine() {
        return scheduler.waiting();
    }
}
