package dev.headwater.server.internal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** Adapts futures to Reactor, for work that must go on even if the client that asked for it has gone. */
public final class Futures {
    private Futures() {}

    /**
     * Gives the work's result. If the client disconnects first, the work goes on, and its result is dropped. With
     * {@link Mono#fromFuture} alone, a failure that comes after the disconnection would be logged with its stack trace.
     */
    public static <T> Mono<T> toMono(CompletableFuture<T> work) {
        CompletableFuture<Mono<T>> outcome = work.handle(
                (result, failure) -> failure == null ? Mono.justOrEmpty(result) : Mono.error(causeOf(failure)));
        return Mono.fromFuture(outcome, true).flatMap(Function.identity());
    }

    private static Throwable causeOf(Throwable failure) {
        return failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
    }
}
