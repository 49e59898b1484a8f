package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.tracker.PeerId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.springframework.stereotype.Component;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/** The origin's scheduler, on the server's clock and threads. A waiting peer's response is held open here. */
@Component
final class Admission {
    /** A lone newcomer passes the test for a flash crowd too, but is no news to an operator. */
    private static final int LEAST_CROWD = 10;

    private final OriginScheduler scheduler;
    private final Map<PeerId, Sinks.One<Boolean>> waiting = new HashMap<>();
    private final Counter grants;
    private final Counter referrals;
    private final Counter waits;
    private Disposable timer = Disposables.disposed();
    private long timerAt = OriginScheduler.NEVER;

    /**
     * The scheduler's answer.
     *
     * @param called after a wait, whether it ended in a call; cancelling it gives up the place in line
     */
    record Decision(OriginAnswer answer, Mono<Boolean> called) {}

    Admission(ServerSettings settings, MeterRegistry registry) {
        this.scheduler = new OriginScheduler(
                settings.policy(), settings.tuning(), settings.egressLimit(), new SecureRandom().nextLong());
        this.grants = answers("piece", registry);
        this.referrals = answers("referral", registry);
        this.waits = answers("wait", registry);
        Gauge.builder("headwater.origin.waiting.peers", this::peersInLine)
                .description("Peers in line for an upload slot")
                .register(registry);
        Gauge.builder("headwater.origin.flash.crowds", this::flashCrowds)
                .description("Audiences in which too many peers hold less than half of the title")
                .register(registry);
    }

    Decision ask(ScheduledTitle title, Ask ask) {
        PeerState peer = ask.peer();
        Sinks.One<Boolean> call = Sinks.one();
        OriginAnswer answer = tell(now -> {
            Optional.ofNullable(waiting.remove(peer.id())).ifPresent(earlier -> earlier.tryEmitValue(false));
            OriginAnswer given = scheduler.onRequest(now, title, ask);
            if (given instanceof OriginAnswer.Wait) {
                waiting.put(peer.id(), call);
            }
            return given;
        });
        (answer instanceof OriginAnswer.Piece ? grants : answer instanceof OriginAnswer.Wait ? waits : referrals)
                .increment();
        if (!(answer instanceof OriginAnswer.Wait wait)) {
            return new Decision(answer, Mono.just(false));
        }
        // Timed from now, so that the entry goes even if nobody ever subscribes.
        Schedulers.parallel().schedule(() -> endWait(peer.id(), call, false), wait.millis(), TimeUnit.MILLISECONDS);
        return new Decision(answer, call.asMono().doOnCancel(() -> endWait(peer.id(), call, true)));
    }

    void onSent(PeerId peer, int piece) {
        run(now -> scheduler.onSent(now, peer, piece));
    }

    private void endWait(PeerId peer, Sinks.One<Boolean> call, boolean hungUp) {
        run(now -> {
            if (waiting.remove(peer, call)) {
                call.tryEmitValue(false);
                if (hungUp) {
                    scheduler.onHangUp(now, peer);
                }
            }
        });
    }

    private void run(LongConsumer event) {
        tell(now -> {
            event.accept(now);
            return true;
        });
    }

    private synchronized <T> T tell(LongFunction<T> event) {
        long now = TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
        T result = event.apply(now);
        for (PeerId peer = scheduler.pollCall(); peer != null; peer = scheduler.pollCall()) {
            Optional.ofNullable(waiting.remove(peer)).ifPresent(call -> call.tryEmitValue(true));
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
        run(scheduler::onWakeUp);
    }

    private synchronized int flashCrowds() {
        run(scheduler::onWakeUp);
        return scheduler.flashCrowds(LEAST_CROWD);
    }

    private synchronized int peersInLine() {
        return scheduler.waiting();
    }

    private static Counter answers(String answer, MeterRegistry registry) {
        return Counter.builder("headwater.origin.piece.requests")
                .description("Peers' piece requests, by how they were answered")
                .tag("answer", answer)
                .register(registry);
    }
}
