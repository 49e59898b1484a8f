package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.origin.Reason;
import java.util.List;

/**
 * The adaptive policy's fallback. Like {@link DeadlineFallback} it requests pieces whose deadlines are near, but it
 * leaves the neighbours all the time that it safely can, by following an {@link OriginSchedule}.
 *
 * <p>It fetches pieces one after another unless the downlink has room for more, so each is quicker and can be left
 * until later. It fetches nothing that the player has not requested, since the viewer may have paused.
 *
 * <p>A viewer that keeps needing the origin is in a swarm whose uplinks cannot carry the title. Fetching the shortfall
 * at the last moment would then save nothing and risk a stall, so it is fetched earlier and earlier.
 */
public final class JustInTimeFallback implements OriginFallback {
    /** Downloads that all finish within this time do not get in each other's way. */
    private static final long BRIEF_MILLIS = 500;

    /** With a buffer of more than this many pieces, throughput matters more than the time of any one download. */
    private static final int AMPLE_PIECES = 16;

    /** Each piece that the origin has to send brings later requests forward by this share of its playing time. */
    private static final double EARLIER_PER_PIECE = 0.1;

    private static final long MAX_EARLY_MILLIS = 4_000;

    /** An urgent piece is taken from a neighbour that has had this many times as long as the origin would need. */
    private static final int SLOW_PEER_FACTOR = 4;

    private final PlaybackDemand demand;
    private final OriginDownloads origin;
    private final OriginSchedule schedule;
    private final InFlightPieces inFlight;
    private final Downlink downlink;
    private final OriginCapacity originCapacity;
    private final StartUpRule startUp;
    private final Outbox outbox;
    private double earlyMillis;
    private boolean hasDuePieces;

    public JustInTimeFallback(FallbackContext context) {
        this.demand = context.demand();
        this.origin = context.origin();
        this.schedule = new OriginSchedule(context);
        this.inFlight = context.inFlight();
        this.downlink = context.downlink();
        this.originCapacity = context.originCapacity();
        this.startUp = context.startUp();
        this.outbox = context.outbox();
    }

    @Override
    public void plan(long now) {
        if (startUp.requiredBufferMillis() > 0) {
            return;
        }
        schedule.update(now);
        int urgent = schedule.due(now, 0).size();
        // On a full downlink, an early piece from the origin would only take the place of one from a neighbour.
        long early = originCapacity.isScarce() ? MAX_EARLY_MILLIS : downlink.hasRoom() ? (long) earlyMillis : 0;
        List<Integer> due = schedule.due(now, early);
        hasDuePieces = !due.isEmpty();
        for (int place = 0; place < due.size(); place++) {
            int piece = due.get(place);
            boolean isRequested =
                    !demand.isPositionInferred() || demand.awaited().get(piece);
            if (isRequested && (!inFlight.fromPeers().get(piece) || (place < urgent && isPeerTooSlow(now, piece)))) {
                fetchIfRoom(now, piece);
            }
        }
    }

    /**
     * The origin is not asked while the downlink is full, nor for a piece that a neighbour is delivering fast enough. A
     * scarce origin ranks a peer by its latest request, so none is made that would follow a more urgent one.
     */
    @Override
    public void serveReaders(long now) {
        if (hasDuePieces && originCapacity.isScarce()) {
            return;
        }
        for (int piece : UrgentPieces.soonestMissing(demand, true)) {
            long takesMillis = origin.measuredMillisAmong(inFlight.count() + 1);
            long peerDueAt = inFlight.requestedFromPeerAt(piece) + 2 * (takesMillis + origin.roundTripMillis());
            boolean helps = inFlight.fromPeers().get(piece)
                    ? outbox.isDue(Math.max(peerDueAt, now + demand.graceMillis()), now)
                    : inFlight.count() < 2
                            || takesMillis
                                    <= Math.max(BRIEF_MILLIS, demand.wanted().playMillis());
            if (helps) {
                origin.fetch(now, piece, Reason.READER);
            }
        }
    }

    /** These requests rank last, so they take only what the origin has to spare, and the earliest viewer gets it. */
    @Override
    public void fillStartUpBuffer(long now) {
        for (int piece : UrgentPieces.soonestMissing(demand, false)) {
            if (!inFlight.contains(piece)) {
                origin.fetch(now, piece, Reason.READER);
            }
        }
    }

    /**
     * The first segment has the downlink to itself. After that the origin's pieces do not count towards the limit, or
     * they would crowd out the neighbours that could replace them, and {@link #reachMillis} keeps them in time.
     */
    @Override
    public boolean leavesRoom(long now) {
        double playMillis = demand.wanted().playMillis();
        // With a short buffer, every download must be faster than playback. Otherwise throughput matters more, and one
        // download more than the estimate allows is how a faster link is discovered.
        boolean hasTime = originCapacity.isScarce() || demand.bufferedMillis() > AMPLE_PIECES * playMillis;
        int downloads = demand.isPlaying() ? inFlight.fromPeers().cardinality() : inFlight.count();
        boolean fits =
                hasTime ? downlink.admits(downloads - 1, 2 * playMillis) : downlink.admits(downloads, playMillis);
        return fits && (originCapacity.isScarce() || demand.isPlaying() || origin.leavesRoomForAnother(now));
    }

    /** If the origin is scarce, it and not the downlink is the bottleneck, and holding back would not help. */
    @Override
    public long reachMillis(long now) {
        return originCapacity.isScarce() ? Long.MAX_VALUE : schedule.tightUpToMillis(now);
    }

    private boolean isPeerTooSlow(long now, int piece) {
        long allowedMillis = SLOW_PEER_FACTOR * origin.millisAmong(inFlight.count());
        long requestedAt = inFlight.requestedFromPeerAt(piece);
        // At the last moment, a neighbour keeps the piece only while it is as fast as the origin would be.
        long lastMoment =
                Math.max(now + schedule.spareMillis(piece), requestedAt + origin.millisAmong(inFlight.count()));
        return outbox.isDue(Math.min(requestedAt + allowedMillis, lastMoment), now);
    }

    private void fetchIfRoom(long now, int piece) {
        boolean playing = demand.isPlaying();
        boolean hasRoom = inFlight.fromOrigin().isEmpty()
                || originCapacity.isScarce()
                || (playing && schedule.isBehind())
                || origin.measuredMillisAmong(inFlight.count() + 1) <= BRIEF_MILLIS
                // By then the previous piece should need only one more round trip, so this one follows with no gap.
                || outbox.isDue(origin.lastAskedAt() + origin.measuredMillisAmong(inFlight.count()), now);
        if (!hasRoom || origin.isFetching(piece)) {
            return;
        }
        if (playing) {
            origin.onDeadlineNear();
        }
        origin.fetch(now, piece, playing ? Reason.DEADLINE : Reason.STARTUP);
        if (playing && origin.isFetching(piece)) {
            earlyMillis = Math.min(
                    MAX_EARLY_MILLIS,
                    earlyMillis + EARLIER_PER_PIECE * demand.wanted().playMillis());
        }
    }
}
