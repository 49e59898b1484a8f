package dev.headwater.server.internal.scheduling;

import dev.headwater.swarm.origin.OriginAnswer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * Carries one {@link Decision} from the scheduler to the HTTP response. The peer can disconnect at any point on the
 * way. If it does so before the response has the decision, nobody would give back the upload slot or the place in the
 * queue, so this class rolls the decision back.
 *
 * <pre>
 * Undecided  to Decided    when the scheduler answers
 * Decided    to Delivered  when the response takes the decision, and with it the duty to clean up
 * Undecided  to Abandoned  when the peer disconnects; the answer is rolled back once it comes
 * Decided    to Abandoned  when the peer disconnects; the answer is rolled back at once
 * </pre>
 */
final class PendingDecision {
    private sealed interface State {}

    private record Undecided() implements State {}

    private record Decided(OriginAnswer answer) implements State {}

    private record Delivered() implements State {}

    private record Abandoned() implements State {}

    private final AtomicReference<State> state = new AtomicReference<>(new Undecided());
    private final CompletableFuture<Decision> result = new CompletableFuture<>();
    private final Consumer<OriginAnswer> rollBack;

    PendingDecision(Consumer<OriginAnswer> rollBack) {
        this.rollBack = rollBack;
    }

    /** Asks the scheduler on the calling thread. If that throws, the response fails and the caller does not. */
    void decide(Supplier<Decision> scheduler) {
        result.completeAsync(() -> onDecided(scheduler.get()), Runnable::run);
    }

    /** For one subscriber. Cancelling it means that the peer has disconnected. */
    Mono<Decision> toMono() {
        return Mono.fromFuture(result, true).filter(decision -> tryDeliver()).doOnCancel(this::abandon);
    }

    private Decision onDecided(Decision decision) {
        State before = state.getAndUpdate(now -> now instanceof Undecided ? new Decided(decision.answer()) : now);
        if (before instanceof Abandoned) {
            rollBack.accept(decision.answer());
        }
        return decision;
    }

    private boolean tryDeliver() {
        return state.getAndUpdate(now -> now instanceof Decided ? new Delivered() : now) instanceof Decided;
    }

    private void abandon() {
        State before = state.getAndUpdate(now -> now instanceof Delivered ? now : new Abandoned());
        if (before instanceof Decided decided) {
            rollBack.accept(decided.answer());
        }
    }
}
