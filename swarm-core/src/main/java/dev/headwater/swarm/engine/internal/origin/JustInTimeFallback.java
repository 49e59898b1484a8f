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
 * A {@link DeadlineFallback} that leaves peers all the time that it safely can. It takes pieces one after another
 * unless the downlink has room for more, so each can be left until later. And it takes nothing for a player that has
 * not asked for it, since that viewer may have paused.
 */
public final class JustInTimeFallback implements OriginFallback {
    /** Downloads that are all over this soon cannot be in each other's way. */
    private static final long BRIEF_MILLIS = 500;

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
        // Pieces that the player has yet to ask for are not taken, but they do pull those before them forward.
        List<Integer> lacking = UrgentPieces.soonestLacking(
                demand, demand.isPositionInferred() && demand.awaited().isEmpty());
        int withPeers = inFlight.fromPeers().cardinality();
        IntToLongFunction slack = place -> slackMillis(lacking.get(place), withPeers + place + 1);
        for (int piece : UrgentPieces.urgentAmong(now, lacking, slack, outbox)) {
            if (!demand.isPositionInferred() || demand.awaited().get(piece)) {
                rescue(now, piece);
            }
        }
    }

    /** The origin is no help while the downlink is full, nor with a piece that a neighbour is bringing as fast. */
    @Override
    public void serveReaders(long now) {
        for (int piece : UrgentPieces.soonestLacking(demand, true)) {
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
        // With little time, every download must be quicker than playback. Otherwise throughput counts for more, and
        // the one download too many is how a wider link is found.
        boolean hasTime = originCapacity.isScarce() || demand.bufferedMillis() > AMPLE_PIECES * playMillis;
        int most = hasTime ? downlink.downloadsWithin(2 * playMillis) + 1 : downlink.downloadsWithin(playMillis);
        return inFlight.count() < most && (originCapacity.isScarce() || origin.leavesRoomForAnother(now));
    }

    private long slackMillis(int piece, int downloads) {
        long takesMillis = origin.millisAmong(downloads);
        if (originCapacity.isScarce()) {
            // One of its slots carries a piece in the time that it plays, and there may be a wait for one.
            takesMillis = Math.max(takesMillis, (long) (2 * demand.wanted().playMillis()));
        }
        return demand.timeLeftMillis(piece) - takesMillis - marginMillis;
    }

    private void rescue(long now, int piece) {
        boolean playing = demand.isPlaying();
        boolean hasRoom = inFlight.fromOrigin().isEmpty()
                || originCapacity.isScarce()
                || origin.measuredMillisAmong(inFlight.count() + 1) <= BRIEF_MILLIS
                // By then, the one before should have just a round trip to go.
                || outbox.isDue(origin.lastAskedAt() + origin.measuredMillisAmong(inFlight.count()), now);
        if (hasRoom && !origin.isFetching(piece)) {
            if (playing) {
                origin.onTimeNearlyUp();
            }
            origin.fetch(now, piece, playing ? Reason.DEADLINE : Reason.STARTUP);
        }
    }
}
