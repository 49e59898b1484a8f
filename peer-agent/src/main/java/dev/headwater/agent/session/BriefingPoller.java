package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Decides when to ask the origin for a title's briefing again. At most one request is in flight. */
final class BriefingPoller {
    /** Between requests for a title that is being shared. A takedown then reaches the agent within ten seconds. */
    static final long POLL_MILLIS = 8_000;
    /** Between requests for a title that has no session, or whose session has met a failure. */
    static final long RETRY_MILLIS = 2_000;
    /** Polling never lets an answer grow this old, unless the machine has been asleep. */
    private static final long STALE_MILLIS = 10_000;

    private final Clock clock;
    private final Supplier<CompletableFuture<?>> request;
    private CompletableFuture<?> latest = CompletableFuture.completedFuture(null);
    private long sentAt = Long.MIN_VALUE;
    private boolean hasFinishedOne;

    /** The future of {@code request} never fails, and completes when the answer has been acted on. */
    BriefingPoller(Clock clock, Supplier<CompletableFuture<?>> request) {
        this.clock = clock;
        this.request = request;
    }

    void pollIfOlderThan(long millis) {
        long now = clock.nowMillis();
        if (latest.isDone() && sentAt <= now - millis) {
            sentAt = now;
            latest = request.get().thenRun(() -> hasFinishedOne = true);
        }
    }

    /** Lets the next poll go out, however recent the last one was. */
    void expire() {
        sentAt = Long.MIN_VALUE;
    }

    /** Before the first request has ended, a session rests on a cached briefing, which may be months old. */
    boolean isStale() {
        return !hasFinishedOne || sentAt < clock.nowMillis() - STALE_MILLIS;
    }

    /** The request in flight, or a completed future if there is none. */
    CompletableFuture<?> inFlight() {
        return latest;
    }
}
