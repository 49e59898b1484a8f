package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Setting;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * A {@link DeadlineRescue} that leaves peers all the time that it safely can. It takes pieces one after another unless
 * the downlink has room for more, so each can be left until later. And it takes nothing for a player that has not asked
 * for it, since that viewer may have paused.
 */
final class SparingRescue implements Rescue {
    /** Downloads that are all over this soon cannot be in each other's way. */
    private static final long BRIEF_MILLIS = 500;

    private static final int AMPLE_PIECES = 16;

    private final Viewing viewing;
    private final OriginDownloads origin;
    private final Claims claims;
    private final Scarcity scarcity;
    private final StartUpRule startUp;
    private final long marginMillis;
    private final Outbox outbox;

    SparingRescue(
            EngineConfig config,
            Viewing viewing,
            OriginDownloads origin,
            Claims claims,
            Scarcity scarcity,
            StartUpRule startUp,
            Outbox outbox) {
        this.viewing = viewing;
        this.origin = origin;
        this.claims = claims;
        this.scarcity = scarcity;
        this.startUp = startUp;
        this.marginMillis = config.tuning().millis(Setting.RESCUE_MARGIN);
        this.outbox = outbox;
    }

    @Override
    public void plan(long now) {
        if (startUp.bufferAwaitedMillis() > 0) {
            return;
        }
        // Pieces that the player has yet to ask for are not taken, but they do pull those before them forward.
        List<Integer> lacking = DeadlineRescue.soonestLacking(
                viewing, viewing.isReckoned() && viewing.awaited().isEmpty());
        int withPeers = claims.withPeers.cardinality();
        IntToLongFunction slack = place -> slackMillis(lacking.get(place), withPeers + place + 1);
        for (int piece : DeadlineRescue.urgentAmong(now, lacking, slack, outbox)) {
            if (!viewing.isReckoned() || viewing.awaited().get(piece)) {
                rescue(now, piece);
            }
        }
    }

    /** The origin is no help while the downlink is full, nor with a piece that a neighbour is bringing as fast. */
    @Override
    public void serveReaders(long now) {
        for (int piece : DeadlineRescue.soonestLacking(viewing, true)) {
            long takesMillis = origin.measuredMillisAmong(claims.count() + 1);
            boolean helps = claims.withPeers.get(piece)
                    ? outbox.isDue(claims.askedOfPeerAt(piece) + 2 * (takesMillis + origin.roundTripMillis()), now)
                    : claims.count() < 2
                            || takesMillis
                                    <= Math.max(BRIEF_MILLIS, viewing.wants().playMillis());
            if (helps) {
                origin.fetch(now, piece, Reason.READER);
            }
        }
    }

    @Override
    public boolean leavesRoom(long now) {
        double playMillis = viewing.wants().playMillis();
        // With little time, every download must be quicker than playback. Otherwise throughput counts for more, and
        // the one download too many is how a wider link is found.
        boolean hasTime = scarcity.isOriginScarce() || viewing.bufferedMillis() > AMPLE_PIECES * playMillis;
        int most = hasTime
                ? claims.downlink.downloadsWithin(2 * playMillis) + 1
                : claims.downlink.downloadsWithin(playMillis);
        return claims.count() < most && (scarcity.isOriginScarce() || origin.leavesRoomForAnother(now));
    }

    private long slackMillis(int piece, int downloads) {
        long takesMillis = origin.millisAmong(downloads);
        if (scarcity.isOriginScarce()) {
            // One of its slots carries a piece in the time that it plays, and there may be a wait for one.
            takesMillis = Math.max(takesMillis, (long) (2 * viewing.wants().playMillis()));
        }
        return viewing.timeLeftMillis(piece) - takesMillis - marginMillis;
    }

    private void rescue(long now, int piece) {
        boolean playing = viewing.playhead().isPlaying();
        boolean hasRoom = claims.withOrigin.isEmpty()
                || scarcity.isOriginScarce()
                || origin.measuredMillisAmong(claims.count() + 1) <= BRIEF_MILLIS
                // By then, the one before should have just a round trip to go.
                || outbox.isDue(origin.lastAskedAt() + origin.measuredMillisAmong(claims.count()), now);
        if (hasRoom && !origin.isFetching(piece)) {
            if (playing) {
                origin.onTimeNearlyUp();
            }
            origin.fetch(now, piece, playing ? Reason.DEADLINE : Reason.STARTUP);
        }
    }
}
