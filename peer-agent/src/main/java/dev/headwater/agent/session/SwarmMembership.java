package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.Refusal;
import dev.headwater.agent.session.TitleState.Closed;
import dev.headwater.agent.session.TitleState.OriginOnly;
import dev.headwater.agent.session.TitleState.Restoring;
import dev.headwater.agent.session.TitleState.Sharing;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins and leaves one title's swarm, moving through the {@link TitleState}s as briefings come and go. It keeps asking
 * the origin for the briefing, because the title may be deleted or replaced at any time. A private title has a session
 * only while its {@link TitleCredentials} are valid.
 */
final class SwarmMembership {
    private static final Logger LOG = LoggerFactory.getLogger(SwarmMembership.class);
    /** If reading the cached briefing takes longer than this, a viewer starts from the origin meanwhile. */
    private static final long RESTORE_WAIT_MILLIS = 30;

    private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

    private final TitleId id;
    private final Surroundings surroundings;
    private final Clock clock;
    private final ViewingMeter meter;
    private final Consumer<AgentSession> onJoined;
    private final BriefingPoller poller;
    private TitleState state = new OriginOnly();
    /** The token that a player has shown most recently, whether or not it is valid. */
    private @Nullable ViewerToken lastToken;
    /** From a header beside the briefing. Unlike the briefing's own figure, it allows for other titles' viewers. */
    private OptionalInt originStreams = OptionalInt.empty();

    private boolean hasWarned;

    SwarmMembership(
            TitleId id, Surroundings surroundings, Clock clock, ViewingMeter meter, Consumer<AgentSession> onJoined) {
        this.id = id;
        this.surroundings = surroundings.withToken(this::token);
        this.clock = clock;
        this.meter = meter;
        this.onJoined = onJoined;
        this.poller = new BriefingPoller(clock, this::fetchBriefing);
    }

    /** Restores the session from the cache if it can, and then asks the origin for the briefing. */
    void start(@Nullable ViewerToken token) {
        Restoring restoring = new Restoring(new CompletableFuture<>(), new CompletableFuture<>());
        state = restoring;
        lastToken = token;
        surroundings
                .cache()
                .briefing(id)
                .thenCompose(cached ->
                        cached.map(encoded -> decodeAndJoin(encoded, lastToken)).orElse(DONE))
                .exceptionally(damaged -> null)
                .thenRun(() -> onRestored(restoring));
        clock.schedule(RESTORE_WAIT_MILLIS, () -> {
            if (state instanceof Restoring) {
                surroundings.origin().ping().thenRun(() -> restoring.mayRead().complete(null));
            }
        });
    }

    TitleState state() {
        return state;
    }

    Optional<AgentSession> session() {
        return state instanceof Sharing sharing ? Optional.of(sharing.session()) : Optional.empty();
    }

    /** Empty unless a private title is being shared. */
    Optional<TitleCredentials> credentials() {
        return session().flatMap(AgentSession::credentials);
    }

    /** The token for the agent's own requests. */
    @Nullable
    ViewerToken token() {
        return credentials().map(TitleCredentials::token).orElse(lastToken);
    }

    /** A new token may be accepted where the last one was refused, so the next check does not wait its turn. */
    void onTokenShown(ViewerToken token) {
        if (!token.equals(lastToken) && session().isEmpty()) {
            poller.expire();
        }
        lastToken = token;
    }

    /** The origin has just served a file for this token, or without one. */
    void onTokenAccepted(@Nullable ViewerToken token) {
        lastToken = token;
    }

    void checkIfOlderThan(long millis) {
        if (state instanceof OriginOnly || state instanceof Sharing) {
            poller.pollIfOlderThan(millis);
        }
    }

    /** Whether the origin has not been asked about the title lately. */
    boolean isStale() {
        return poller.isStale();
    }

    boolean isChecking() {
        return !poller.inFlight().isDone();
    }

    /** Completes when the briefing that is being fetched has been acted on, or has failed to come. */
    CompletableFuture<?> checked() {
        return state instanceof Restoring restoring
                ? restoring.ended().thenCompose(ended -> poller.inFlight())
                : poller.inFlight();
    }

    /** Completes when the tracker has been told. */
    CompletableFuture<?> close() {
        CompletableFuture<?> left = leave();
        state = new Closed();
        return left;
    }

    private void onRestored(Restoring restoring) {
        if (state instanceof Restoring) {
            state = new OriginOnly();
        }
        checkIfOlderThan(BriefingPoller.RETRY_MILLIS);
        restoring.mayRead().complete(null);
        restoring.ended().complete(null);
    }

    private CompletableFuture<?> fetchBriefing() {
        ViewerToken sent = token();
        String knownEtag = state instanceof Sharing sharing ? sharing.briefing().etag() : null;
        return surroundings
                .origin()
                .briefing(id, knownEtag, this::onOriginStreams)
                .thenCompose(changed ->
                        changed.map(encoded -> onNewBriefing(encoded, sent)).orElse(DONE))
                .thenRun(() -> hasWarned = false)
                .exceptionally(failure -> {
                    onCheckFailed(failure, sent);
                    return null;
                });
    }

    private void onOriginStreams(int streams) {
        originStreams = OptionalInt.of(streams);
        session().ifPresent(session -> session.onOriginStreams(streams));
    }

    private CompletableFuture<Void> onNewBriefing(Bytes encoded, @Nullable ViewerToken token) {
        return state instanceof Closed
                ? DONE
                : decodeAndJoin(encoded, token)
                        .thenRun(() -> surroundings.cache().keepBriefing(id, encoded));
    }

    private void onCheckFailed(Throwable failure, @Nullable ViewerToken sent) {
        if (Refusal.hasStatus(404, failure)) {
            leaveAndPurge();
        } else if (Refusal.isOfAToken(failure)) {
            // If a public title suddenly needs a token, it has been replaced by a private one.
            credentials().ifPresentOrElse(credentials -> credentials.onRefused(sent), this::leaveAndPurge);
        } else if (!hasWarned) {
            hasWarned = true;
            LOG.warn("No briefing for '{}': {}", id, Fetcher.describe(failure));
        }
    }

    private CompletableFuture<Void> decodeAndJoin(Bytes encoded, @Nullable ViewerToken token) {
        return surroundings
                .briefings()
                .decode(encoded, surroundings.loop())
                .thenCompose(decoded -> rejoin(decoded, token));
    }

    private CompletableFuture<Void> rejoin(Briefings.Decoded decoded, @Nullable ViewerToken token) {
        Manifest manifest = decoded.briefing().manifest();
        if (state instanceof Closed || !manifest.id().equals(id)) {
            return DONE;
        }
        if (state instanceof Sharing old && old.session().manifest().infoHash().equals(manifest.infoHash())) {
            // Only the settings have changed. A "stopped" announce could reach the tracker after the new session's
            // first.
            old.session().close();
            state = new OriginOnly();
        } else {
            leaveAndPurge();
        }
        if (!decoded.briefing().isPrivate()) {
            join(decoded, null);
            return DONE;
        }
        TitleCredentials credentials = new TitleCredentials(manifest, surroundings, clock, this::leave);
        return credentials.authorize(token).thenRun(() -> {
            if (state instanceof Closed) {
                credentials.close();
            } else {
                lastToken = credentials.token();
                join(decoded, credentials);
            }
        });
    }

    private void join(Briefings.Decoded decoded, @Nullable TitleCredentials credentials) {
        AgentSession session = new AgentSession(
                decoded, credentials, surroundings, clock, meter, () -> checkIfOlderThan(BriefingPoller.RETRY_MILLIS));
        state = new Sharing(session, decoded);
        originStreams.ifPresent(session::onOriginStreams);
        onJoined.accept(session);
        LOG.info(
                "Sharing '{}' by the policy {}", id, decoded.briefing().policy().label());
    }

    /** The session's title is no longer published, so none of it may stay in the cache. */
    private void leaveAndPurge() {
        if (state instanceof Sharing sharing) {
            leave();
            surroundings.cache().purge(sharing.session().manifest());
        }
    }

    private CompletableFuture<?> leave() {
        if (!(state instanceof Sharing sharing)) {
            return DONE;
        }
        // The last announce still needs the session's token, so the state changes afterwards.
        CompletableFuture<?> left = sharing.session().leave();
        state = new OriginOnly();
        return left;
    }
}
