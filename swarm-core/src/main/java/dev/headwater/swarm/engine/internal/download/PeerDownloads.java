package dev.headwater.swarm.engine.internal.download;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.picker.PickerContext;
import dev.headwater.swarm.engine.internal.picker.PiecePicker;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.PieceTimes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/**
 * Requests pieces from the neighbours that have unchoked this peer, and keeps each one's {@link RequestPipeline} full.
 * It cancels the requests that are no longer needed, or that a neighbour is too slow with.
 */
public final class PeerDownloads {
    /** A neighbour that sends no piece for this long has snubbed this peer, and gets no request for as long again. */
    static final long SNUB_TIMEOUT_MILLIS = 20_000;

    /**
     * A neighbour that has unchoked this peer and still rejects a request gets no other for this long. Otherwise the
     * two would trade requests and rejects in a tight loop.
     */
    private static final long PAUSE_AFTER_REJECT_MILLIS = 2_000;

    private final PieceTimes times;
    private final PlaybackDemand demand;
    private final Availability availability;
    private final InFlightPieces inFlight;
    private final StartUpRule startUp;
    private final PiecePicker picker;
    private final SlowPeerDetector slowPeers;
    private final Downlink downlink;
    private final DownloadLimit limit;
    private final Outbox outbox;
    private final PerNeighbour<RequestPipeline> pipelines;
    private final Interest interest;
    private final Comparator<Neighbour> fastestFirst;
    /** The few neighbours that have unchoked this peer, or that still have requests outstanding. */
    private final List<Neighbour> sources = new ArrayList<>();

    /** How long the latest piece from any neighbour took. A neighbour that has sent none is assumed to be as fast. */
    private long lastPieceMillis;

    /**
     * Makes the part with no request outstanding.
     *
     * @param context the parts that the picker reads, which also decide here what is worth requesting
     */
    public PeerDownloads(
            PieceTimes times,
            Neighbours neighbours,
            PickerContext context,
            PiecePicker picker,
            SlowPeerDetector slowPeers,
            Downlink downlink,
            DownloadLimit limit,
            Outbox outbox) {
        this.times = times;
        this.demand = context.demand();
        this.availability = context.availability();
        this.inFlight = context.inFlight();
        this.startUp = context.startUp();
        this.picker = picker;
        this.slowPeers = slowPeers;
        this.downlink = downlink;
        this.limit = limit;
        this.outbox = outbox;
        this.pipelines = neighbours.attach(RequestPipeline::new);
        this.interest = new Interest(
                neighbours,
                availability,
                demand,
                inFlight,
                neighbour -> !pipelines.of(neighbour).isEmpty(),
                outbox);
        this.fastestFirst =
                Comparator.comparingLong(neighbour -> pipelines.of(neighbour).nextPieceMillis());
    }

    /** The neighbour has choked or unchoked this peer. */
    public void onChoke(long now, Neighbour from, boolean choked) {
        pipelines.of(from).setChoked(choked);
        if (!choked && !sources.contains(from)) {
            sources.add(from);
        }
        fillPipeline(now, from);
    }

    /** HAVE is by far the commonest message, so this looks only at the one neighbour and the one piece. */
    public void onHave(long now, Neighbour from, int piece) {
        boolean canChangeAnything =
                !interest.isInterestedIn(from) || pipelines.of(from).hasRoom();
        if (canChangeAnything && demand.needs(piece) && !inFlight.contains(piece)) {
            interest.onHasNeededPiece(from);
            fillPipeline(now, from);
        }
    }

    /** The neighbour has sent its bitfield, or has lost a piece. */
    public void onBitfieldChanged(Neighbour from) {
        interest.review(from);
    }

    public void onReject(long now, Neighbour from, int piece) {
        RequestPipeline pipeline = pipelines.of(from);
        inFlight.onAbandoned();
        if (endRequest(from, piece) && !pipeline.isChoked()) {
            pipeline.pauseUntil(now + PAUSE_AFTER_REJECT_MILLIS);
        }
    }

    /** The neighbour has delivered a piece. If it was still requested, its time goes into the estimates of speed. */
    public void onDelivery(long now, Neighbour from, int piece) {
        if (endRequest(from, piece)) {
            RequestPipeline pipeline = pipelines.of(from);
            downlink.onPieceFromPeer(now, pipeline.waitingSince());
            pipeline.onDelivery(now);
            lastPieceMillis = pipeline.pieceMillis();
            slowPeers.onPieceTime(lastPieceMillis);
            demand.onDownloadTime(lastPieceMillis);
        }
    }

    /** This peer holds a new piece, wherever it came from. */
    public void onHeld(int piece) {
        cancel(piece);
        interest.onHeld(piece);
    }

    public void onLeft(Neighbour neighbour) {
        RequestPipeline pipeline = pipelines.of(neighbour);
        if (!pipeline.isEmpty()) {
            inFlight.onAbandoned();
        }
        while (!pipeline.isEmpty()) {
            endRequest(neighbour, pipeline.pieceAt(0));
        }
        sources.remove(neighbour);
    }

    /** Cancels any request to a neighbour for a piece that has arrived, or is on its way, from elsewhere. */
    public void cancel(int piece) {
        if (inFlight.fromPeers().get(piece)) {
            sources.forEach(neighbour -> cancel(neighbour, piece));
        }
    }

    /** Cancels the requests for pieces that no player wants any more, as after a seek. */
    public void cancelUnwanted() {
        for (int piece :
                inFlight.fromPeers().stream().filter(demand::isUnwanted).toArray()) {
            cancel(piece);
        }
        inFlight.onAbandoned();
    }

    public void plan(long now) {
        sources.removeIf(neighbour ->
                pipelines.of(neighbour).isChoked() && pipelines.of(neighbour).isEmpty());
        for (Neighbour neighbour : sources) {
            cancelExpired(now, neighbour);
            if (slowPeers.lags(now, pipelines.of(neighbour))) {
                abandonSlowPeer(now, neighbour);
            }
        }
        if (slowPeers.isOn()) {
            sources.sort(fastestFirst);
        }
        interest.plan();
        for (Neighbour neighbour : sources) {
            fillPipeline(now, neighbour);
        }
    }

    /** Whether this peer has told the neighbour that it is interested. */
    public boolean isInterestedIn(Neighbour neighbour) {
        return interest.isInterestedIn(neighbour);
    }

    /** How long the neighbour takes over a piece, or {@link Long#MAX_VALUE} if it is sending none to this peer now. */
    public long currentPieceMillis(Neighbour neighbour) {
        RequestPipeline pipeline = pipelines.of(neighbour);
        return pipeline.isEmpty() ? Long.MAX_VALUE : pipeline.pieceMillis();
    }

    /**
     * Cancels everything if the neighbour has snubbed this peer, and otherwise the pieces that playback has passed. A
     * piece that is too near its deadline for a new request is kept until then, since it is already under way.
     */
    private void cancelExpired(long now, Neighbour neighbour) {
        RequestPipeline pipeline = pipelines.of(neighbour);
        boolean snubbed = !pipeline.isEmpty() && outbox.isDue(snubbedAt(pipeline), now);
        for (int place = pipeline.size() - 1; place >= 0; place--) {
            int piece = pipeline.pieceAt(place);
            if (snubbed || (!demand.needs(piece) && demand.timeLeftMillis(piece) <= 0)) {
                cancel(neighbour, piece);
                inFlight.onAbandoned();
            }
        }
        if (snubbed) {
            pipeline.restartAt(now + SNUB_TIMEOUT_MILLIS);
        }
    }

    private void abandonSlowPeer(long now, Neighbour neighbour) {
        RequestPipeline pipeline = pipelines.of(neighbour);
        while (!pipeline.isEmpty()) {
            cancel(neighbour, pipeline.pieceAt(0));
        }
        inFlight.onAbandoned();
        pipeline.onTooSlow(now);
        // The slow time counts towards the usual one, so that no neighbour lags when all of them are this slow.
        slowPeers.onPieceTime(pipeline.pieceMillis());
        interest.decline(neighbour);
    }

    /**
     * The timeout grows with the piece's playing time, because a large piece of a low-rate track takes long even from a
     * neighbour that uploads at several times that rate.
     */
    private long snubbedAt(RequestPipeline pipeline) {
        return pipeline.waitingSince()
                + Math.max(SNUB_TIMEOUT_MILLIS, (long) (8 * times.playMillis(pipeline.pieceAt(0))));
    }

    private void fillPipeline(long now, Neighbour neighbour) {
        RequestPipeline pipeline = pipelines.of(neighbour);
        while (pipeline.hasRoom() && interest.isInterestedIn(neighbour) && outbox.isDue(pipeline.pausedUntil(), now)) {
            int piece = choose(now, availability.piecesOf(neighbour), pipeline);
            if (piece == WantedPieces.NONE) {
                if (slowPeers.isOn() && pipeline.isEmpty()) {
                    interest.decline(neighbour);
                } else {
                    interest.review(neighbour);
                }
                return;
            }
            pipeline.add(now, piece, lastPieceMillis);
            inFlight.onRequestedFromPeer(now, piece);
            startUp.onDownloadBegun(now);
            outbox.send(neighbour.link(), new PeerMessage.Request(piece));
            outbox.wakeAt(snubbedAt(pipeline));
        }
    }

    /**
     * A piece that a reader is waiting for comes before anything that the picker would choose, unless the reader is
     * only filling its buffer. Peers that all took those pieces first would download in order, and have little to
     * trade.
     */
    private int choose(long now, BitSet neighboursPieces, RequestPipeline pipeline) {
        boolean hasRoom = limit.leavesRoom(now);
        if (slowPeers.isOn() && !hasRoom) {
            return WantedPieces.NONE;
        }
        BitSet awaited = demand.awaited();
        for (int piece = awaited.nextSetBit(0); piece >= 0; piece = awaited.nextSetBit(piece + 1)) {
            boolean isLeftToPicker = picker.weighsDeadlines() && demand.isReadAhead(piece);
            if (!isLeftToPicker
                    && neighboursPieces.get(piece)
                    && !inFlight.contains(piece)
                    && slowPeers.canWaitFor(pipeline, piece)) {
                return piece;
            }
        }
        if (!hasRoom) {
            return WantedPieces.NONE;
        }
        BitSet offer = inFlight.unrequestedOf(demand.wanted());
        offer.and(neighboursPieces);
        slowPeers.removeLatePieces(offer, pipeline);
        long reachMillis = limit.reachMillis(now);
        for (int piece = offer.nextSetBit(0);
                piece >= 0 && reachMillis != Long.MAX_VALUE;
                piece = offer.nextSetBit(piece + 1)) {
            offer.set(piece, demand.timeLeftMillis(piece) <= reachMillis);
        }
        return offer.isEmpty() ? WantedPieces.NONE : picker.pick(offer);
    }

    private void cancel(Neighbour neighbour, int piece) {
        if (endRequest(neighbour, piece)) {
            outbox.send(neighbour.link(), new PeerMessage.Cancel(piece));
        }
    }

    /** Returns whether the piece had been requested from the neighbour. */
    private boolean endRequest(Neighbour neighbour, int piece) {
        boolean wasRequested = pipelines.of(neighbour).remove(piece);
        if (wasRequested) {
            inFlight.onPeerRequestEnded(piece);
        }
        return wasRequested;
    }
}
