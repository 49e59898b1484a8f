package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.internal.bandwidth.DownlinkEstimator;
import dev.headwater.swarm.engine.internal.bandwidth.OriginSpeedEstimator;
import dev.headwater.swarm.engine.internal.outbox.Backoff;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.BufferHealth;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The requests that are out with the origin, and how long it takes over a piece.
 *
 * <p>A peer that is told to wait claims no piece meanwhile, so its neighbours may still bring any. It chooses afresh
 * when it is called. It asks sooner only if its standing changes, since that may change its place in line.
 */
public final class OriginDownloads {
    public static final int MAX_IN_FLIGHT = 4;
    private static final long SLACK_MILLIS = 500;

    private final MissingRequestCounter missing = new MissingRequestCounter();

    private final PlaybackDemand demand;
    private final BufferHealth buffer;
    private final PeerStateReporter report;
    private final DownlinkEstimator downlink;
    private final Outbox outbox;
    private final InFlightPieces inFlight;
    private final Map<Integer, Asked> asked = new HashMap<>();
    private final OriginSpeedEstimator pace;
    private final boolean timesRoundTrips;
    private final Backoff retries = new Backoff(100, 2_000);

    private final Backoff brokenWaits = new Backoff(100, 2_000);

    /** Responses that have said to wait, and have not yet ended. */
    private int openWaits;

    private int mostRequests = MAX_IN_FLIGHT;
    private int deadlineRequests;
    private long lastAskedAt;

    private long restsUntil = Long.MIN_VALUE;
    private long inLineUntil = Long.MIN_VALUE;
    private Standing reported = Standing.EMPTY;
    private Reason reportedReason = Reason.STARTUP;

    /** x */
    public record Timing(boolean timesRoundTrips, double weightOfFaster) {}

    public OriginDownloads(
            Timing timing,
            PlaybackDemand demand,
            BufferHealth buffer,
            PeerStateReporter report,
            InFlightPieces inFlight,
            DownlinkEstimator downlink,
            Outbox outbox) {
        this.pace = new OriginSpeedEstimator(timing.weightOfFaster());
        this.timesRoundTrips = timing.timesRoundTrips();
        this.demand = demand;
        this.buffer = buffer;
        this.report = report;
        this.inFlight = inFlight;
        this.downlink = downlink;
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
        deadlineRequests += reason == Reason.DEADLINE ? 1 : 0;
        reported = state.standing();
        reportedReason = reason;
        lastAskedAt = now;
        outbox.add(new Command.AskOrigin(piece, reason, Math.max(0, demand.timeLeftMillis(piece)), state));
    }

    boolean mayAsk(long now) {
        if (asked.size() >= mostRequests || !outbox.isDue(restsUntil, now)) {
            return false;
        }
        if (now >= inLineUntil || buffer.standing() != reported) {
            return true;
        }
        outbox.wakeAt(inLineUntil);
        if (reported == Standing.PLAYING && demand.isPlaying()) {
            outbox.wakeAt(now + Math.max(Outbox.MIN_WAIT_MILLIS, buffer.millisUntilLow()));
        }
        return false;
    }

    /** The origin has answered the request for {@code askedFor}. */
    public void onAnswer(long now, int askedFor, OriginAnswer answer) {
        missing.onAnswer(askedFor, answer);
        if (answer instanceof OriginAnswer.Wait wait) {
            onToldToWait(now, askedFor, wait.millis());
        } else if (answer instanceof OriginAnswer.Referral) {
            onReferred(askedFor);
        } else if (answer instanceof OriginAnswer.Piece granted) {
            onGranted(now, askedFor, granted.piece());
        }
    }

    private void onGranted(long now, int askedFor, int piece) {
        Asked request = asked.get(askedFor);
        if (request != null && timesRoundTrips) {
            pace.onRoundTrip(now - request.at());
            asked.put(askedFor, new Asked(request.at(), now, request.downloads()));
        }
        if (piece != askedFor && release(askedFor) && !isFetching(piece)) {
            claim(now, piece);
            inFlight.onAbandoned();
        }
        inLineUntil = Long.MIN_VALUE;
        mostRequests = Math.min(MAX_IN_FLIGHT, mostRequests + 1);
        brokenWaits.reset();
    }

    /** One request at a time from here, or the next call would bring four, of which three must wait again. */
    private void onToldToWait(long now, int askedFor, long millis) {
        release(askedFor);
        inFlight.onAbandoned();
        inLineUntil = now + Math.max(Outbox.MIN_WAIT_MILLIS, millis);
        mostRequests = 1;
        openWaits++;
    }

    /** A referral also takes the peer out of the line. */
    private void onReferred(int askedFor) {
        inLineUntil = Long.MIN_VALUE;
        release(askedFor);
        inFlight.onAbandoned();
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
    public void onWaitEnded(long now) {
        openWaits = Math.max(0, openWaits - 1);
        if (openWaits == 0 && inLineUntil > now + SLACK_MILLIS) {
            inLineUntil = Math.min(inLineUntil, now + brokenWaits.nextWaitMillis());
        }
    }

    public void onCalled() {
        openWaits = Math.max(0, openWaits - 1);
        inLineUntil = Long.MIN_VALUE;
        mostRequests = Math.min(MAX_IN_FLIGHT, Math.max(mostRequests, asked.size() + 1));
    }

    public void onDelivery(long now, int piece) {
        Asked request = asked.get(piece);
        if (request != null) {
            double downloads = (request.downloads() + inFlight.count()) / 2.0;
            pace.onDelivery(now - request.flowingSince(), downloads);
            demand.onDownloadTime(now - request.at());
            downlink.onDelivery(now, request.flowingSince());
            release(piece);
            retries.reset();
        }
    }

    public void onFailure(long now, int piece) {
        inFlight.onAbandoned();
        if (release(piece) && restsUntil <= now) {
            restsUntil = now + retries.nextWaitMillis();
        }
    }

    /** On a narrow link they would hold up the pieces that the player is waiting for. */
    public void cancelUnwanted() {
        for (int piece :
                inFlight.fromOrigin().stream().filter(demand::isUnwanted).toArray()) {
            release(piece);
            inFlight.onAbandoned();
            outbox.add(new Command.CancelOrigin(piece));
        }
    }

    boolean isFetching(int piece) {
        return inFlight.fromOrigin().get(piece);
    }

    boolean isIdle() {
        return asked.isEmpty();
    }

    /** How long the {@code place}th piece from now should be expected to take. Those after it will run beside it. */
    long expectedMillis(int place) {
        return pace.millisAmong(inFlight.fromPeers().cardinality() + Math.max(place, MAX_IN_FLIGHT));
    }

    /**
     * How long a piece takes as one of so many downloads. Until the origin has sent one, peers' pieces are the guide,
     * up to the time that a piece plays: anything slower is the peers' fault and not the downlink's.
     */
    long millisAmong(int downloads) {
        long guess = pace.isMeasured()
                ? 0
                : Math.min(downlink.millisAmong(downloads), (long)
                        (downloads * demand.wanted().playMillis()));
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
        long takesMillis = pace.roundTripMillis() + pace.millisAmong(inFlight.count() + 1) + SLACK_MILLIS;
        return asked.entrySet().stream()
                .allMatch(request ->
                        request.getValue().at() + takesMillis <= now + demand.timeLeftMillis(request.getKey()));
    }

    /** How often a piece was asked for because its time was nearly up. */
    public int deadlineRequests() {
        return deadlineRequests;
    }

    public EngineStatus.MissingRequests missingRequests() {
        return missing.counts();
    }

    private void claim(long now, int piece) {
        inFlight.onRequestedFromOrigin(piece);
        asked.put(piece, new Asked(now, now, inFlight.count()));
    }

    private boolean release(int piece) {
        inFlight.onOriginRequestEnded(piece);
        return asked.remove(piece) != null;
    }

    private record Asked(long at, long flowingSince, int downloads) {}
}
