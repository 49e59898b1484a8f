package dev.headwater.agent.session;

import dev.headwater.agent.origin.Chunk;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.Refusal;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One title id, and its place in a swarm when it has one. It starts without: the briefing is fetched beside the first
 * bytes, not before them. It keeps asking whether the briefing still holds, since the title may be deleted or replaced.
 * A private title has a session only while its {@link Pass} holds, so without one nothing is read from the cache.
 */
final class OpenTitle {
    private static final Logger LOG = LoggerFactory.getLogger(OpenTitle.class);
    /** With the sweep's second and the answer's way, a takedown reaches the agent within {@link #STALE_MILLIS}. */
    private static final long RECHECK_MILLIS = 8_000;

    /** A read waits for a new check if the last is this old, as it is when the agent has been suspended. */
    private static final long STALE_MILLIS = 10_000;

    private static final long RETRY_MILLIS = 2_000;
    /** A new viewing waits this long at most to hear that its title still stands, and then plays what is cached. */
    private static final long CHECK_WAIT_MILLIS = 500;

    private static final long RESTORE_WAIT_MILLIS = 30;

    /**
     * A player that has its first segment or megabyte can spare this long, and would else fill its buffer from the
     * origin.
     */
    private static final long BRIEFING_WAIT_MILLIS = 300;

    private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

    private final TitleId id;
    private final Surroundings surroundings;
    private final CompletableFuture<?> restored;
    /** The cached briefing has been read, or that takes long and the origin is there to start the viewer meanwhile. */
    private final CompletableFuture<Boolean> mayStart = new CompletableFuture<>();

    private final Pace pace;
    private final ViewingMeter meter;
    private final Reporter reporter;
    private final EarlyChunks early = new EarlyChunks();

    private @Nullable Session session;
    private Briefings.@Nullable Decoded briefed;
    private CompletableFuture<?> check = CompletableFuture.completedFuture(null);
    private long checkedAt = Long.MIN_VALUE;
    private long idleSince;
    private int readers;
    /** Until the first check ends, a session rests on a briefing from the cache, which may be months old. */
    private boolean everChecked;

    /** The latest that a player has shown, good or not. */
    private @Nullable ViewerToken offered;

    /** As the origin last said beside the briefing, whose own figure takes no account of other titles. */
    private OptionalInt originStreams = OptionalInt.empty();

    private boolean hasAwaitedBriefing;
    private boolean closed;
    private boolean failing;

    OpenTitle(TitleId id, @Nullable ViewerToken token, Surroundings around) {
        this.id = id;
        this.offered = token;
        this.surroundings = around.showing(this::token);
        this.pace = new Pace(surroundings.origin());
        this.meter = new ViewingMeter(this::session);
        this.reporter = new Reporter(id, meter, surroundings);
        this.restored = surroundings
                .cache()
                .briefing(id)
                .thenCompose(kept ->
                        kept.map(encoded -> decodeAndBegin(encoded, offered)).orElse(DONE))
                .exceptionally(spoiled -> null);
        restored.thenRun(() -> {
            mayStart.complete(true);
            recheck(RETRY_MILLIS);
        });
        surroundings.loop().schedule(this::startWithoutTheCache, RESTORE_WAIT_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Completes when a read may go ahead, with or without a session. */
    CompletableFuture<?> prepare(String path, long offset) {
        return mayStart.thenCompose(done -> {
            boolean newViewing = session != null
                    && (!everChecked
                            || checkedAt < Surroundings.nowMillis() - STALE_MILLIS
                            || (offset == 0 && isEntry(path)));
            recheck(newViewing ? 0 : session == null ? RETRY_MILLIS : RECHECK_MILLIS);
            if (mayAwaitBriefing() && early.hasSegmentBefore(path)) {
                return awaitBriefing();
            }
            return newViewing ? within(CHECK_WAIT_MILLIS, check) : DONE;
        });
    }

    /** Readers wait for the briefing only once in all, in case it is slow to come or never does. */
    boolean mayAwaitBriefing() {
        return session == null && !hasAwaitedBriefing;
    }

    CompletableFuture<Void> awaitBriefing() {
        hasAwaitedBriefing = true;
        return within(BRIEFING_WAIT_MILLIS, briefed());
    }

    boolean isEntry(String path) {
        return session != null && path.equals(session.manifest().entry());
    }

    private CompletableFuture<Void> within(long millis, CompletableFuture<?> awaited) {
        CompletableFuture<Void> ready = new CompletableFuture<>();
        awaited.thenRun(() -> ready.complete(null));
        surroundings.loop().schedule(() -> ready.complete(null), millis, TimeUnit.MILLISECONDS);
        return ready;
    }

    /** Fails unless a player with this token may read from the session. With no session, the origin will judge. */
    CompletableFuture<?> admit(@Nullable ViewerToken token) {
        return pass().<CompletableFuture<?>>map(pass -> pass.admit(token)).orElse(DONE);
    }

    boolean isPrivate() {
        return pass().isPresent();
    }

    /** Completes when the briefing that is being fetched has come, or has failed to. */
    CompletableFuture<?> briefed() {
        return restored.thenCompose(done -> check);
    }

    void onRead() {
        reporter.onReading();
    }

    /** A title is checked whether or not anybody reads it, since it is being uploaded and may be read at any moment. */
    void onSweep() {
        if (session != null) {
            recheck(RECHECK_MILLIS);
        }
    }

    Pace pace() {
        return pace;
    }

    ViewingMeter meter() {
        return meter;
    }

    Optional<Session> session() {
        return Optional.ofNullable(session);
    }

    /** Takes note of bytes that went past the swarm. */
    void offer(Chunk chunk, @Nullable ViewerToken broughtBy) {
        offered = broughtBy;
        meter.add(Figure.ORIGIN_BYTES, chunk.content().length());
        if (session != null) {
            session.adopt(chunk);
        } else {
            early.add(chunk);
        }
        recheck(RETRY_MILLIS);
    }

    void onReaderOpened(@Nullable ViewerToken token) {
        if (token != null && !token.equals(offered)) {
            offered = token;
            checkedAt = session == null ? Long.MIN_VALUE : checkedAt;
        }
        readers++;
        reporter.onReading();
    }

    void onReaderClosed() {
        readers--;
        idleSince = Surroundings.nowMillis();
    }

    boolean isIdleFor(long millis) {
        boolean nothingToShare = session == null && check.isDone();
        return readers == 0 && Surroundings.nowMillis() - idleSince >= (nothingToShare ? RETRY_MILLIS : millis);
    }

    CompletableFuture<?> close() {
        closed = true;
        return CompletableFuture.allOf(reporter.close(), end());
    }

    private Optional<Pass> pass() {
        return session().flatMap(Session::pass);
    }

    private @Nullable ViewerToken token() {
        return pass().map(Pass::token).orElse(offered);
    }

    private void startWithoutTheCache() {
        if (!mayStart.isDone()) {
            surroundings.origin().ping().thenRun(() -> mayStart.complete(true));
        }
    }

    private void recheck(long ifOlderThanMillis) {
        long now = Surroundings.nowMillis();
        if (!closed && restored.isDone() && check.isDone() && checkedAt <= now - ifOlderThanMillis) {
            checkedAt = now;
            ViewerToken shown = token();
            check = surroundings
                    .origin()
                    .briefing(id, briefed == null ? null : briefed.etag(), this::onOriginStreams)
                    .thenCompose(changed -> onBriefing(changed, shown))
                    .exceptionally(failure -> {
                        onCheckFailed(failure, shown);
                        return null;
                    });
        }
    }

    private void onOriginStreams(int streams) {
        originStreams = OptionalInt.of(streams);
        session().ifPresent(current -> current.onOriginStreams(streams));
    }

    private CompletableFuture<Void> onBriefing(Optional<Bytes> changed, @Nullable ViewerToken shown) {
        CompletableFuture<Void> taken = changed.isEmpty() || closed
                ? DONE
                : decodeAndBegin(changed.get(), shown)
                        .thenRun(() -> surroundings.cache().keepBriefing(id, changed.get()));
        return taken.thenRun(() -> {
            everChecked = true;
            failing = false;
        });
    }

    private void onCheckFailed(Throwable failure, @Nullable ViewerToken shown) {
        everChecked = true;
        if (Refusal.hasStatus(404, failure)) {
            withdraw();
        } else if (Refusal.isOfAToken(failure)) {
            // A public title that now needs a token has been replaced.
            pass().ifPresentOrElse(pass -> pass.onRefused(shown), this::withdraw);
        } else if (!failing) {
            failing = true;
            LOG.warn("No briefing for '{}': {}", id, Fetcher.describe(failure));
        }
    }

    private CompletableFuture<Void> decodeAndBegin(Bytes encoded, @Nullable ViewerToken token) {
        return surroundings
                .briefings()
                .decode(encoded, surroundings.loop())
                .thenCompose(decoded -> replaceSession(decoded, token));
    }

    private CompletableFuture<Void> replaceSession(Briefings.Decoded decoded, @Nullable ViewerToken token) {
        Manifest manifest = decoded.briefing().manifest();
        if (closed || !manifest.id().equals(id)) {
            return DONE;
        }
        if (session != null && session.manifest().infoHash().equals(manifest.infoHash())) {
            // The same swarm under other settings. A farewell could overtake the new session's first announce.
            session.close();
            session = null;
            briefed = null;
        } else {
            withdraw();
        }
        if (!decoded.briefing().isPrivate()) {
            begin(decoded, null);
            return DONE;
        }
        Pass pass = new Pass(
                manifest, PeerId.generate(new SeededRandom(new SecureRandom().nextLong())), surroundings, this::end);
        return pass.admit(token).thenRun(() -> {
            if (closed) {
                pass.close();
            } else {
                begin(decoded, pass);
            }
        });
    }

    private void begin(Briefings.Decoded decoded, @Nullable Pass pass) {
        Briefing briefing = decoded.briefing();
        offered = pass == null ? offered : pass.token();
        Session started =
                new Session(briefing, decoded.times(), pass, surroundings, meter, () -> recheck(RETRY_MILLIS));
        session = started;
        briefed = decoded;
        originStreams.ifPresent(started::onOriginStreams);
        early.handTo(started::adopt);
        LOG.info("Sharing '{}' by the policy {}", id, briefing.policy().label());
    }

    /** The title that the session was for is no longer published, so none of it is kept. */
    private void withdraw() {
        Optional<Manifest> withdrawn = session().map(Session::manifest);
        end();
        withdrawn.ifPresent(surroundings.cache()::purge);
    }

    private CompletableFuture<?> end() {
        CompletableFuture<?> left = session == null ? DONE : session.leave();
        session = null;
        briefed = null;
        return left;
    }
}
