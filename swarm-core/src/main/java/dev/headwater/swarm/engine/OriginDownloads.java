package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import java.util.BitSet;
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
    private static final long SLACK_MILLIS = 500;

    final MissingTally missing = new MissingTally();

    private final Viewing viewing;
    private final SelfReport report;
    private final Outbox outbox;
    private final Claims claims;
    private final Map<Integer, Asked> asked = new HashMap<>();
    private final OriginPace pace;
    private final boolean timesRoundTrips;
    private final Backoff retries = new Backoff(100, 2_000);

    private final Backoff brokenWaits = new Backoff(100, 2_000);

    /** Responses that have said to wait, and have not yet ended. */
    private int openWaits;

    private int mostRequests = MAX_IN_FLIGHT;
    private int rescues;
    private long lastAskedAt;

    private long restsUntil = Long.MIN_VALUE;
    private long inLineUntil = Long.MIN_VALUE;
    private Standing reported = Standing.EMPTY;
    private Reason reportedReason = Reason.STARTUP;

    OriginDownloads(Policy policy, Viewing viewing, SelfReport report, Claims claims, Outbox outbox) {
        this.pace = new OriginPace(policy);
        this.timesRoundTrips = policy == Policy.ADAPTIVE;
        this.claims = claims;
        this.viewing = viewing;
        this.report = report;
        this.outbox = outbox;
    }

    /** Asks for the piece, unless it is on its way or no request can be made just now. */
    void fetch(long now, int piece, Reason reason) {
        if (!isFetching(piece) && mayAsk(now)) {
            ask(now, piece, reason, report.state());
        }
    }

    /** Asks for a missing piece, or whichever of the candidates the origin would rather send. */
    void fetchOneOf(long now, int piece, BitSet candidates) {
        ask(now, piece, Reason.MISSING, report.state(candidates));
    }

    private void ask(long now, int piece, Reason reason, PeerState state) {
        claim(now, piece);
        missing.onAsked(piece, reason);
        rescues += reason == Reason.DEADLINE ? 1 : 0;
        reported = state.standing();
        reportedReason = reason;
        lastAskedAt = now;
        outbox.add(new Command.AskOrigin(piece, reason, Math.max(0, viewing.timeLeftMillis(piece)), state));
    }

    boolean mayAsk(long now) {
        if (asked.size() >= mostRequests || !outbox.isDue(restsUntil, now)) {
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

    void onGranted(long now, int askedFor, int piece) {
        Asked request = asked.get(askedFor);
        if (request != null && timesRoundTrips) {
            pace.onRoundTrip(now - request.at());
            asked.put(askedFor, new Asked(request.at(), now, request.downloads()));
        }
        if (piece != askedFor && release(askedFor) && !isFetching(piece)) {
            claim(now, piece);
            claims.onLapse();
        }
        inLineUntil = Long.MIN_VALUE;
        mostRequests = Math.min(MAX_IN_FLIGHT, mostRequests + 1);
        brokenWaits.reset();
    }

    /** One request at a time from here, or the next call would bring four, of which three must wait again. */
    void onToldToWait(long now, int askedFor, long millis) {
        release(askedFor);
        claims.onLapse();
        inLineUntil = now + Math.max(Outbox.LEAST_WAIT_MILLIS, millis);
        mostRequests = 1;
        openWaits++;
    }

    /** A referral also takes the peer out of the line. */
    void onReferred(int askedFor) {
        inLineUntil = Long.MIN_VALUE;
        release(askedFor);
        claims.onLapse();
    }

    /** A peer that stands in line with time to spare has a better place once it has none. */
    void onTimeNearlyUp() {
        if (reportedReason != Reason.DEADLINE) {
            inLineUntil = Long.MIN_VALUE;
        }
    }

    /**
     * With no response left open, no call can come, so the peer asks again soon and reaches a server that is alive. The
     * pause grows, in case a proxy cuts every wait short.
     */
    void onWaitEnded(long now) {
        openWaits = Math.max(0, openWaits - 1);
        if (openWaits == 0 && inLineUntil > now + SLACK_MILLIS) {
            inLineUntil = Math.min(inLineUntil, now + brokenWaits.nextWaitMillis());
        }
    }

    void onCalled() {
        openWaits = Math.max(0, openWaits - 1);
        inLineUntil = Long.MIN_VALUE;
        mostRequests = Math.min(MAX_IN_FLIGHT, Math.max(mostRequests, asked.size() + 1));
    }

    void onDelivery(long now, int piece) {
        Asked request = asked.get(piece);
        if (request != null) {
            double downloads = (request.downloads() + claims.count()) / 2.0;
            pace.onDelivery(now - request.flowingSince(), downloads);
            viewing.onDownloadTime(now - request.at());
            claims.downlink.onDelivery(now, request.flowingSince());
            release(piece);
            retries.reset();
        }
    }

    void onFailure(long now, int piece) {
        claims.onLapse();
        if (release(piece) && restsUntil <= now) {
            restsUntil = now + retries.nextWaitMillis();
        }
    }

    /** On a narrow link they would hold up the pieces that the player is waiting for. */
    void dropStale() {
        for (int piece : claims.withOrigin.stream().filter(viewing::isStale).toArray()) {
            release(piece);
            claims.onLapse();
            outbox.add(new Command.CancelOrigin(piece));
        }
    }

    boolean isFetching(int piece) {
        return claims.withOrigin.get(piece);
    }

    boolean isIdle() {
        return asked.isEmpty();
    }

    /** How long the {@code place}th piece from now should be expected to take. Those after it will run beside it. */
    long expectedMillis(int place) {
        return pace.millisAmong(claims.withPeers.cardinality() + Math.max(place, MAX_IN_FLIGHT));
    }

    /**
     * How long a piece takes as one of so many downloads. Until the origin has sent one, peers' pieces are the guide,
     * up to the time that a piece plays: anything slower is the peers' fault and not the downlink's.
     */
    long millisAmong(int downloads) {
        long guess = pace.isMeasured()
                ? 0
                : Math.min(claims.downlink.millisAmong(downloads), (long)
                        (downloads * viewing.wants().playMillis()));
        return pace.roundTripMillis() + Math.max(pace.millisAmong(downloads), guess);
    }

    /** Without the round trip, by what the origin has sent alone, and hopeful until it has sent anything. */
    long measuredMillisAmong(int downloads) {
        return pace.millisAmong(downloads);
    }

    long lastAskedAt() {
        return lastAskedAt;
    }

    long roundTripMillis() {
        return pace.roundTripMillis();
    }

    /**
     * Whether one more download from a neighbour would still leave the pieces from the origin in time. An origin that
     * makes peers wait is itself what is short, and holding the neighbours back would then help nothing.
     */
    boolean leavesRoomForAnother(long now) {
        if (mostRequests < MAX_IN_FLIGHT || asked.isEmpty()) {
            return true;
        }
        long takesMillis = pace.roundTripMillis() + pace.millisAmong(claims.count() + 1) + SLACK_MILLIS;
        return asked.entrySet().stream()
                .allMatch(request ->
                        request.getValue().at() + takesMillis <= now + viewing.timeLeftMillis(request.getKey()));
    }

    /** How often a piece was asked for because its time was nearly up. */
    int rescues() {
        return rescues;
    }

    private void claim(long now, int piece) {
        claims.withOrigin.set(piece);
        asked.put(piece, new Asked(now, now, claims.count()));
    }

    private boolean release(int piece) {
        claims.withOrigin.clear(piece);
        return asked.remove(piece) != null;
    }

    private record Asked(long at, long flowingSince, int downloads) {}
}
