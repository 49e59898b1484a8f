package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import java.util.HashMap;
import java.util.Map;

/**
 * The requests that are out with the origin, and how long it takes over a piece.
 *
 * <p>A peer that is told to wait claims no piece meanwhile, so its neighbours may still bring any. It chooses afresh
 * when it is called. It asks sooner only if its standing changes, since that may change its place in line.
 */
final class OriginDownloads {
    static final int MAX_IN_FLIGHT = 4;
    private static final double FIRST_GUESS_MILLIS = 100;
    private static final double WEIGHT_OF_LATEST = 0.3;
    private static final double FADING = 0.95;

    private final Viewing viewing;
    private final SelfReport report;
    private final Outbox outbox;
    private final Claims claims;
    private final Map<Integer, Long> askedAt = new HashMap<>();
    private final Backoff retries = new Backoff(100, 2_000);

    private int mostRequests = MAX_IN_FLIGHT;
    private int rescues;
    private double millisPerPiece = FIRST_GUESS_MILLIS;
    private double slowestMillis;
    private long waitingSince;
    private long restsUntil = Long.MIN_VALUE;
    private long inLineUntil = Long.MIN_VALUE;
    private Standing reported = Standing.EMPTY;

    OriginDownloads(Viewing viewing, SelfReport report, Claims claims, Outbox outbox) {
        this.claims = claims;
        this.viewing = viewing;
        this.report = report;
        this.outbox = outbox;
    }

    /** Asks for the piece, unless it is on its way or no request can be made just now. */
    void fetch(long now, int piece, Reason reason) {
        if (isFetching(piece) || !mayAsk(now)) {
            return;
        }
        if (isIdle()) {
            waitingSince = now;
        }
        claim(now, piece);
        rescues += reason == Reason.DEADLINE ? 1 : 0;
        PeerState state = report.state();
        reported = state.standing();
        outbox.add(new Command.AskOrigin(piece, reason, Math.max(0, viewing.timeLeftMillis(piece)), state));
    }

    boolean mayAsk(long now) {
        if (askedAt.size() >= mostRequests || !outbox.isDue(restsUntil, now)) {
            return false;
        }
        if (now >= inLineUntil || report.standing() != reported) {
            return true;
        }
        outbox.wakeAt(inLineUntil);
        if (reported == Standing.PLAYING && viewing.playhead().isPlaying()) {
            outbox.wakeAt(now + Math.max(Outbox.LEAST_WAIT_MILLIS, report.millisUntilLowBuffer()));
        }
        return false;
    }

    void onGranted(long now, int asked, int piece) {
        if (piece != asked && release(asked) && !isFetching(piece)) {
            claim(now, piece);
            claims.onLapse();
        }
        inLineUntil = Long.MIN_VALUE;
        mostRequests = Math.min(MAX_IN_FLIGHT, mostRequests + 1);
    }

    /** One request at a time from here, or the next call would bring four, of which three must wait again. */
    void onToldToWait(long now, int asked, long millis) {
        release(asked);
        claims.onLapse();
        inLineUntil = now + Math.max(Outbox.LEAST_WAIT_MILLIS, millis);
        mostRequests = 1;
    }

    void onCalled() {
        inLineUntil = Long.MIN_VALUE;
        mostRequests = Math.min(MAX_IN_FLIGHT, Math.max(mostRequests, askedAt.size() + 1));
    }

    /**
     * Requests overlap, so two things are measured: the time from one piece to the next, and the time that one takes.
     */
    void onDelivery(long now, int piece) {
        long tookMillis = now - askedAt.getOrDefault(piece, now);
        if (release(piece)) {
            slowestMillis = Math.max((double) tookMillis, slowestMillis * FADING);
            viewing.onDownloadTime(tookMillis);
            millisPerPiece += WEIGHT_OF_LATEST * (now - waitingSince - millisPerPiece);
            waitingSince = now;
            retries.reset();
        }
    }

    void onFailure(long now, int piece) {
        claims.onLapse();
        if (release(piece) && restsUntil <= now) {
            restsUntil = now + retries.nextWaitMillis();
        }
    }

    boolean isFetching(int piece) {
        return claims.withOrigin.get(piece);
    }

    boolean isIdle() {
        return askedAt.isEmpty();
    }

    /** How long a piece should be expected to take, if it is the {@code place}th to be asked for from now. */
    long expectedMillis(int place) {
        return Math.round(Math.max(slowestMillis, place * millisPerPiece));
    }

    /** How often a piece was asked for because its time was nearly up. */
    int rescues() {
        return rescues;
    }

    private void claim(long now, int piece) {
        claims.withOrigin.set(piece);
        askedAt.put(piece, now);
    }

    private boolean release(int piece) {
        claims.withOrigin.clear(piece);
        return askedAt.remove(piece) != null;
    }
}
