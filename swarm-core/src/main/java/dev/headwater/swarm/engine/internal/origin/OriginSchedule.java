package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.random.SeededRandom;
import java.util.Comparator;
import java.util.List;

/**
 * The plan for fetching all the next missing pieces from the origin, one after another. A piece's <em>slack</em> is how
 * long that plan could be put off before the piece would be late.
 *
 * <p>All the pieces of a segment have the same deadline. Of those, the plan takes first the ones that fewest neighbours
 * hold, in an order that differs from peer to peer. So peers that turn to the origin together get distinct pieces, and
 * can trade them.
 */
final class OriginSchedule {
    private final PlaybackDemand demand;
    private final OriginDownloads origin;
    private final InFlightPieces inFlight;
    private final OriginCapacity originCapacity;
    private final Outbox outbox;
    private final long marginMillis;
    private final Comparator<Integer> order;
    private List<Integer> pieces = List.of();
    private long[] slackMillis = new long[0];
    private long plannedAt;
    private int plannedDownloads;

    OriginSchedule(FallbackContext context) {
        this.demand = context.demand();
        this.origin = context.origin();
        this.inFlight = context.inFlight();
        this.originCapacity = context.originCapacity();
        this.outbox = context.outbox();
        this.marginMillis = context.tuning().millis(Setting.RESCUE_MARGIN);
        this.order = Comparator.comparingLong(demand::timeLeftMillis)
                .thenComparingInt(piece -> inFlight.fromPeers().get(piece)
                        ? Integer.MAX_VALUE
                        : context.availability().holdersOf(piece))
                .thenComparingLong(piece -> SeededRandom.mix(context.seed() + piece));
    }

    /** Before playback the pieces stay in order, because many players start on the first bytes. */
    void update(long now) {
        // Pieces that the player has yet to request are not fetched, but they can make earlier ones urgent.
        pieces = UrgentPieces.soonestMissing(
                demand, demand.isPositionInferred() && demand.awaited().isEmpty());
        if (demand.isPlaying()) {
            pieces.sort(order);
        }
        plannedAt = now;
        plannedDownloads = inFlight.count();
        slackMillis = new long[pieces.size()];
        int downloads = plannedDownloads;
        for (int place = 0; place < slackMillis.length; place++) {
            int piece = pieces.get(place);
            downloads += inFlight.contains(piece) ? 0 : 1;
            slackMillis[place] = leastTimeLeftMillis(piece) - takesMillis(downloads) - marginMillis;
        }
    }

    /** The pieces to request now, if they are to arrive so much earlier than they must. */
    List<Integer> due(long now, long earlyMillis) {
        return UrgentPieces.urgentAmong(now, pieces, place -> slackMillis[place] - earlyMillis, outbox);
    }

    /** How long until the origin could send the piece only with half of the setting {@code rescue-margin} to spare. */
    long spareMillis(int piece) {
        long spare = leastTimeLeftMillis(piece) - takesMillis(inFlight.count()) - marginMillis / 2;
        return spare <= 0 ? 0 : Math.max(Outbox.MIN_WAIT_MILLIS, spare);
    }

    /** Whether the plan has eaten well into the setting {@code rescue-margin}. */
    boolean isBehind() {
        return leastSlackMillis() < -marginMillis / 4;
    }

    /**
     * The time left of the first piece that one more download would leave without slack, plus the margin, or
     * {@link Long#MAX_VALUE} if there is no such piece.
     */
    long tightUpToMillis(long now) {
        long costMillis = now - plannedAt + origin.measuredMillisAmong(inFlight.count() - plannedDownloads + 1);
        for (int place = 0; place < slackMillis.length; place++) {
            if (slackMillis[place] < costMillis) {
                return demand.timeLeftMillis(pieces.get(place)) + marginMillis;
            }
        }
        return Long.MAX_VALUE;
    }

    private long leastTimeLeftMillis(int piece) {
        return demand.timeLeftMillis(piece) - demand.uncertaintyMillis();
    }

    private long leastSlackMillis() {
        long least = Long.MAX_VALUE;
        for (long slack : slackMillis) {
            least = Math.min(least, slack);
        }
        return least;
    }

    /** A scarce origin sends a piece in the time that it plays, and may first make the peer wait as long for a slot. */
    private long takesMillis(int downloads) {
        long scarceMillis =
                originCapacity.isScarce() ? (long) (2 * demand.wanted().playMillis()) : 0;
        return Math.max(origin.millisAmong(downloads), scarceMillis);
    }
}
