package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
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
 * The requests that are outstanding with the origin, and how long the origin takes to send a piece.
 *
 * <p>An origin with no free slot tells the peer to wait in its queue, and calls it when a slot frees. A waiting peer
 * reserves no piece, so its neighbours may still deliver any of them, and it chooses a piece afresh when it is called.
 * It asks again sooner only if its {@link Standing} changes, since that may change its place in the queue.
 *
 * <p>If a response breaks off, the peer retries after 100 ms, backing off to 2 s.
 */
public final class OriginDownloads {
    public static final int MAX_IN_FLIGHT = 4;
    private static final long SLACK_MILLIS = 500;
    private static final long NOT_GRANTED = Long.MIN_VALUE;

    private final MissingRequestCounter missing = new MissingRequestCounter();

    private final PlaybackDemand demand;
    private final BufferHealth buffer;
    private final PeerStateReporter report;
    private final Downlink downlink;
    private final Outbox outbox;
    private final InFlightPieces inFlight;
    private final Map<Integer, Request> requests = new HashMap<>();
    private final Backoff retries = new Backoff(100, 2_000);

    private final Backoff interruptedWaits = new Backoff(100, 2_000);

    /** How many responses have told this peer to wait and are still open, so that a call can come on them. */
    private int openWaits;

    private int maxRequests = MAX_IN_FLIGHT;
    private int deadlineRequests;
    private long lastAskedAt;

    private long backOffUntil = Long.MIN_VALUE;
    private long queuedUntil = Long.MIN_VALUE;
    private Standing reported = Standing.EMPTY;
    private Reason reportedReason = Reason.STARTUP;

    public OriginDownloads(
            PlaybackDemand demand,
            BufferHealth buffer,
            PeerStateReporter report,
            InFlightPieces inFlight,
            Downlink downlink,
            Outbox outbox) {
        this.demand = demand;
        this.buffer = buffer;
        this.report = report;
        this.inFlight = inFlight;
        this.downlink = downlink;
        this.outbox = outbox;
    }

    /** Requests the piece, unless it is already on its way from the origin or no request can be made now. */
    void fetch(long now, int piece, Reason reason) {
        if (!isFetching(piece) && mayAsk(now)) {
            ask(now, piece, reason, report.state());
        }
    }

    /** Requests a missing piece, and lets the origin send another of the candidates instead. */
    void fetchOneOf(long now, int piece, BitSet candidates) {
        ask(now, piece, Reason.MISSING, report.state(candidates));
    }

    private void ask(long now, int piece, Reason reason, PeerState state) {
        addRequest(piece, new Request(now, NOT_GRANTED));
        missing.onAsked(piece, reason);
        deadlineRequests += reason == Reason.DEADLINE ? 1 : 0;
        reported = state.standing();
        reportedReason = reason;
        lastAskedAt = now;
        outbox.add(new Command.AskOrigin(piece, reason, Math.max(0, demand.timeLeftMillis(piece)), state));
    }

    /** Whether a request may be made now. If the answer is no only until some time, the engine is woken then. */
    boolean mayAsk(long now) {
        if (requests.size() >= maxRequests || !outbox.isDue(backOffUntil, now)) {
            return false;
        }
        if (now >= queuedUntil || buffer.standing() != reported) {
            return true;
        }
        outbox.wakeAt(queuedUntil);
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
        Request request = requests.get(askedFor);
        if (request != null && piece != askedFor) {
            endRequest(askedFor);
            inFlight.onAbandoned();
        }
        if (request != null && request.grantedAt() == NOT_GRANTED && (piece == askedFor || !isFetching(piece))) {
            addRequest(piece, new Request(request.at(), now));
            downlink.onOriginPieceBegun(now, request.at());
        }
        queuedUntil = Long.MIN_VALUE;
        maxRequests = Math.min(MAX_IN_FLIGHT, maxRequests + 1);
        interruptedWaits.reset();
    }

    /**
     * From here on the peer makes one request at a time. Otherwise it would answer the next call with four requests, of
     * which three would have to wait again.
     */
    private void onToldToWait(long now, int askedFor, long millis) {
        endRequest(askedFor);
        inFlight.onAbandoned();
        queuedUntil = now + Math.max(Outbox.MIN_WAIT_MILLIS, millis);
        maxRequests = 1;
        openWaits++;
    }

    /** A referral also takes the peer out of the origin's queue. */
    private void onReferred(int askedFor) {
        queuedUntil = Long.MIN_VALUE;
        endRequest(askedFor);
        inFlight.onAbandoned();
    }

    /** A peer that queued for a piece that was not urgent asks again, because an urgent request gets a better place. */
    void onDeadlineNear() {
        if (reportedReason != Reason.DEADLINE) {
            queuedUntil = Long.MIN_VALUE;
        }
    }

    /**
     * With no response left open, no call can arrive, so the peer asks again soon and reaches a server that is alive.
     * The pause grows each time, in case a proxy is cutting every wait short.
     */
    public void onWaitEnded(long now) {
        openWaits = Math.max(0, openWaits - 1);
        if (openWaits == 0 && queuedUntil > now + SLACK_MILLIS) {
            queuedUntil = Math.min(queuedUntil, now + interruptedWaits.nextWaitMillis());
        }
    }

    public void onCalled() {
        openWaits = Math.max(0, openWaits - 1);
        queuedUntil = Long.MIN_VALUE;
        maxRequests = Math.min(MAX_IN_FLIGHT, Math.max(maxRequests, requests.size() + 1));
    }

    public void onDelivery(long now, int piece) {
        Request request = requests.get(piece);
        if (request != null) {
            demand.onDownloadTime(now - request.at());
            if (request.grantedAt() != NOT_GRANTED) {
                downlink.onPieceFromOrigin(now, request.grantedAt());
            }
            endRequest(piece);
            retries.reset();
        }
    }

    public void onFailure(long now, int piece) {
        inFlight.onAbandoned();
        if (endRequest(piece) && backOffUntil <= now) {
            backOffUntil = now + retries.nextWaitMillis();
        }
    }

    /** Cancels the pieces that no player wants any more. On a slow link they would delay those that it waits for. */
    public void cancelUnwanted() {
        for (int piece :
                inFlight.fromOrigin().stream().filter(demand::isUnwanted).toArray()) {
            endRequest(piece);
            inFlight.onAbandoned();
            outbox.add(new Command.CancelOrigin(piece));
        }
    }

    boolean isFetching(int piece) {
        return inFlight.fromOrigin().get(piece);
    }

    boolean isIdle() {
        return requests.isEmpty();
    }

    /**
     * How long the {@code place}th piece from now is expected to take, given that those after it will run beside it.
     */
    long expectedMillis(int place) {
        return roundTripMillis()
                + measuredMillisAmong(inFlight.fromPeers().cardinality() + Math.max(place, MAX_IN_FLIGHT));
    }

    /**
     * How long a piece takes, with its round trip, as one of so many concurrent downloads. Until the origin has sent a
     * piece, the speed of pieces from peers is used instead, but no slower than real time: anything slower is due to
     * the peers and not to the downlink.
     */
    long millisAmong(int downloads) {
        double guess = downlink.isOriginMeasured()
                ? 0
                : Math.min(downlink.fastestPieceMillis(), demand.wanted().playMillis());
        return roundTripMillis() + Math.max(measuredMillisAmong(downloads), Math.round(downloads * guess));
    }

    /** The same without the round trip, and from the origin's pieces alone. It is optimistic until one has arrived. */
    long measuredMillisAmong(int downloads) {
        return Math.round(downloads * downlink.originPieceMillis());
    }

    long lastAskedAt() {
        return lastAskedAt;
    }

    long roundTripMillis() {
        return downlink.originRoundTripMillis();
    }

    /**
     * Whether the pieces from the origin would still be in time with one more download beside them. If the origin is
     * making peers wait, it is itself the bottleneck, and holding back other downloads would not help.
     */
    boolean leavesRoomForAnother(long now) {
        if (maxRequests < MAX_IN_FLIGHT || requests.isEmpty()) {
            return true;
        }
        long takesMillis = roundTripMillis() + measuredMillisAmong(inFlight.count() + 1) + SLACK_MILLIS;
        return requests.entrySet().stream()
                .allMatch(request ->
                        request.getValue().at() + takesMillis <= now + demand.timeLeftMillis(request.getKey()));
    }

    /** How many requests have been made because a piece's deadline was near. */
    public int deadlineRequests() {
        return deadlineRequests;
    }

    public EngineStatus.MissingRequests missingRequests() {
        return missing.counts();
    }

    private void addRequest(int piece, Request request) {
        inFlight.onRequestedFromOrigin(piece);
        requests.put(piece, request);
    }

    private boolean endRequest(int piece) {
        inFlight.onOriginRequestEnded(piece);
        Request ended = requests.remove(piece);
        if (ended != null && ended.grantedAt() != NOT_GRANTED) {
            downlink.onOriginPieceEnded();
        }
        return ended != null;
    }

    /** One outstanding request: when it was made, and when the head of a response with a piece came. */
    private record Request(long at, long grantedAt) {}
}
