package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.agent.origin.Chunk;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.title.TitleId;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A title that players are reading, or have read lately. The first frame never waits for the swarm: reads begin by
 * plain HTTP while the {@link SwarmMembership} fetches the briefing, and the bytes that they bring become the first
 * pieces. This class decides when a read should wait a moment all the same.
 */
final class OpenTitle {
    /**
     * A new viewing waits this long at most to hear that its title is still published, and then plays from the cache.
     */
    static final long CHECK_WAIT_MILLIS = 500;
    /**
     * A player that has its first segment or megabyte can wait this long for the briefing without stalling. If it did
     * not wait, it would fill its whole buffer from the origin.
     */
    static final long BRIEFING_WAIT_MILLIS = 300;

    /**
     * If the origin is short of bandwidth, a viewer must be admitted by the session's start-up rule. It waits this long
     * for a session, and then plays by plain HTTP after all.
     */
    static final long ADMISSION_WAIT_MILLIS = 5_000;

    private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

    private final Clock clock;
    private final EarlyChunks earlyChunks = new EarlyChunks();
    private final ViewingMeter meter;
    private final SwarmMembership membership;
    private final ViewingReporter reporter;
    private int readers;
    private long idleSince;
    private boolean hasAwaitedBriefing;

    /** Null unless the origin has said that it is short. It completes when the wait for a session is over. */
    private @Nullable CompletableFuture<Void> sessionWait;

    OpenTitle(TitleId id, @Nullable ViewerToken token, Surroundings surroundings, Clock clock) {
        this.clock = clock;
        this.meter = new ViewingMeter(this::session, clock);
        this.membership =
                new SwarmMembership(id, surroundings, clock, meter, session -> earlyChunks.drainTo(session::adopt));
        this.reporter = new ViewingReporter(id, meter, surroundings.withToken(membership::token), clock);
        membership.start(token);
    }

    TitleState state() {
        return membership.state();
    }

    Optional<AgentSession> session() {
        return membership.session();
    }

    ViewingMeter meter() {
        return meter;
    }

    /** Completes when a read may go ahead, with or without a session. */
    CompletableFuture<?> prepare(String path, long offset) {
        CompletableFuture<Void> mayRead =
                state() instanceof TitleState.Restoring restoring ? restoring.mayRead() : DONE;
        return mayRead.thenCompose(ready -> {
            if (session().isEmpty()) {
                membership.checkIfOlderThan(BriefingPoller.RETRY_MILLIS);
                if (isAwaitingSession()) {
                    return sessionWait;
                }
                return mayAwaitBriefing() && earlyChunks.hasSegmentBefore(path) ? awaitBriefing() : DONE;
            }
            boolean isNewViewing = membership.isStale() || (offset == 0 && isEntry(path));
            membership.checkIfOlderThan(isNewViewing ? 0 : BriefingPoller.POLL_MILLIS);
            return isNewViewing ? awaitCheck(CHECK_WAIT_MILLIS) : DONE;
        });
    }

    void onOriginShort() {
        if (sessionWait == null && session().isEmpty()) {
            sessionWait = awaitCheck(ADMISSION_WAIT_MILLIS);
        }
    }

    /** Whether no media may be played by plain HTTP yet. {@link #prepare} waits until that is over. */
    boolean isAwaitingSession() {
        return sessionWait != null && !sessionWait.isDone();
    }

    /** Only one read of a title ever waits for the briefing, in case it is slow to come or never does. */
    boolean mayAwaitBriefing() {
        return session().isEmpty() && !hasAwaitedBriefing;
    }

    CompletableFuture<Void> awaitBriefing() {
        hasAwaitedBriefing = true;
        return awaitCheck(BRIEFING_WAIT_MILLIS);
    }

    /** Completes when the briefing that is being fetched has come, or has failed to, however long that takes. */
    CompletableFuture<?> checked() {
        return membership.checked();
    }

    /** Whether this is the file that a player opens first. False while there is no session to say. */
    boolean isEntry(String path) {
        return session()
                .filter(session -> path.equals(session.manifest().entry()))
                .isPresent();
    }

    /** Fails unless a player with this token may read from the session. With no session, the origin decides. */
    CompletableFuture<?> authorize(@Nullable ViewerToken token) {
        return membership
                .credentials()
                .<CompletableFuture<?>>map(credentials -> credentials.authorize(token))
                .orElse(DONE);
    }

    boolean isPrivate() {
        return membership.credentials().isPresent();
    }

    void onReaderOpened(@Nullable ViewerToken token) {
        if (token != null) {
            membership.onTokenShown(token);
        }
        readers++;
        reporter.onReading();
    }

    void onRead() {
        reporter.onReading();
    }

    /** A reader has fetched these bytes by plain HTTP, with that token. */
    void onPlainChunk(Chunk chunk, @Nullable ViewerToken token) {
        membership.onTokenAccepted(token);
        meter.add(Figure.ORIGIN_BYTES, chunk.content().length());
        session().ifPresentOrElse(session -> session.adopt(chunk), () -> earlyChunks.add(chunk));
        membership.checkIfOlderThan(BriefingPoller.RETRY_MILLIS);
    }

    void onReaderClosed() {
        readers--;
        idleSince = clock.nowMillis();
    }

    /** Runs every second. A shared title is checked even while nobody reads it, because it is still being uploaded. */
    void onTick() {
        if (session().isPresent()) {
            membership.checkIfOlderThan(BriefingPoller.POLL_MILLIS);
        }
    }

    /** A title that has nothing to share is not worth keeping open for all of the linger time. */
    boolean isIdleFor(long lingerMillis) {
        boolean hasNothingToShare = session().isEmpty() && !membership.isChecking();
        return readers == 0
                && clock.nowMillis() - idleSince >= (hasNothingToShare ? BriefingPoller.RETRY_MILLIS : lingerMillis);
    }

    /** Completes when the server and the tracker have been told. */
    CompletableFuture<?> close() {
        return CompletableFuture.allOf(reporter.close(), membership.close());
    }

    private CompletableFuture<Void> awaitCheck(long maxMillis) {
        CompletableFuture<Void> ready = new CompletableFuture<>();
        membership.checked().thenRun(() -> ready.complete(null));
        clock.schedule(maxMillis, () -> ready.complete(null));
        return ready;
    }
}
