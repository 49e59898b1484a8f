package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.bandwidth.DownlinkEstimator;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Setting;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * The adaptive policy's fallback. Like {@link DeadlineFallback} it requests pieces whose deadlines are near, but it
 * leaves the neighbours all the time that it safely can.
 *
 * <p>It fetches pieces one after another unless the downlink has room for more, so each is quicker and can be left
 * until later. It fetches nothing that the player has not requested, since the viewer may have paused.
 *
 * <p>A partly received piece is fetched again in full, because each piece has a single sender.
 */
public final class JustInTimeFallback implements OriginFallback {
    /** Downloads that all finish within this time do not get in each other's way. */
    private static final long BRIEF_MILLIS = 500;

    /** With a buffer of more than this many pieces, throughput matters more than the time of any one download. */
    private static final int AMPLE_PIECES = 16;

    private final PlaybackDemand demand;
    private final OriginDownloads origin;
    private final InFlightPieces inFlight;
    private final DownlinkEstimator downlink;
    private final OriginCapacity originCapacity;
    private final StartUpRule startUp;
    private final long marginMillis;
    private final Outbox outbox;

    public JustInTimeFallback(FallbackContext context) {
        this.demand = context.demand();
        this.origin = context.origin();
        this.inFlight = context.inFlight();
        this.downlink = context.downlink();
        this.originCapacity = context.originCapacity();
        this.startUp = context.startUp();
        this.marginMillis = context.tuning().millis(Setting.RESCUE_MARGIN);
        this.outbox = context.outbox();
    }

    @Override
    public void plan(long now) {
        if (startUp.requiredBufferMillis() > 0) {
            return;
        }
        // Pieces that the player has yet to request are not fetched, but they can make earlier ones urgent.
        List<Integer> missing = UrgentPieces.soonestMissing(
                demand, demand.isPositionInferred() && demand.awaited().isEmpty());
        int fromPeers = inFlight.fromPeers().cardinality();
        IntToLongFunction slack = place -> slackMillis(missing.get(place), fromPeers + place + 1);
        for (int piece : UrgentPieces.urgentAmong(now, missing, slack, outbox)) {
            if (!demand.isPositionInferred() || demand.awaited().get(piece)) {
                fetchIfRoom(now, piece);
            }
        }
    }

    /**
     * The origin is not asked while the downlink is full, nor for a piece that a neighbour is delivering about as fast
     * as the origin would.
     */
    @Override
    public void serveReaders(long now) {
        for (int piece : UrgentPieces.soonestMissing(demand, true)) {
            long takesMillis = origin.measuredMillisAmong(inFlight.count() + 1);
            boolean helps = inFlight.fromPeers().get(piece)
                    ? outbox.isDue(
                            inFlight.requestedFromPeerAt(piece) + 2 * (takesMillis + origin.roundTripMillis()), now)
                    : inFlight.count() < 2
                            || takesMillis
                                    <= Math.max(BRIEF_MILLIS, demand.wanted().playMillis());
            if (helps) {
                origin.fetch(now, piece, Reason.READER);
            }
        }
    }

    @Override
    public boolean leavesRoom(long now) {
        double playMillis = demand.wanted().playMillis();
        // With a short buffer, every download must be faster than playback. Otherwise throughput matters more, and one
        // download more than the estimate allows is how a faster link is discovered.
        boolean hasTime = originCapacity.isScarce() || demand.bufferedMillis() > AMPLE_PIECES * playMillis;
        int maxDownloads =
                hasTime ? downlink.downloadsWithin(2 * playMillis) + 1 : downlink.downloadsWithin(playMillis);
        return inFlight.count() < maxDownloads && (originCapacity.isScarce() || origin.leavesRoomForAnother(now));
    }

    private long slackMillis(int piece, int downloads) {
        long takesMillis = origin.millisAmong(downloads);
        if (originCapacity.isScarce()) {
            // A scarce origin sends a piece in the time that it plays, and may first make the peer wait as long for a
            // slot.
            takesMillis = Math.max(takesMillis, (long) (2 * demand.wanted().playMillis()));
        }
        return demand.timeLeftMillis(piece) - takesMillis - marginMillis;
    }

    private void fetchIfRoom(long now, int piece) {
        boolean playing = demand.isPlaying();
        boolean hasRoom = inFlight.fromOrigin().isEmpty()
                || originCapacity.isScarce()
                || origin.measuredMillisAmong(inFlight.count() + 1) <= BRIEF_MILLIS
                // By then the previous piece should need only one more round trip, so this one follows with no gap.
                || outbox.isDue(origin.lastAskedAt() + origin.measuredMillisAmong(inFlight.count()), now);
        if (hasRoom && !origin.isFetching(piece)) {
            if (playing) {
                origin.onDeadlineNear();
            }
            origin.fetch(now, piece, playing ? Reason.DEADLINE : Reason.STARTUP);
        }
    }
}
