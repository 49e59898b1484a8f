package dev.headwater.swarm.engine.internal.bandwidth;

import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;

/**
 * Judges how many more uploads the uplink has room for. An upload leaves the link idle for a few round trips per piece,
 * so distant neighbours need more uploads at once than near ones.
 *
 * <p>One more is always allowed for such neighbours, since a queue makes the pauses between pieces longer. Any further
 * ones are allowed only while the link has room, and the signal for that is delay, as in LEDBAT (RFC 6817). A neighbour
 * requests a piece one round trip after it is unchoked. One long round trip may be due to that neighbour's downlink,
 * but if several in a row are long, the queue is on this uplink.
 */
public final class Uplink {
    /** An upload is added for each time that a piece's playing time fits into this many round trips. */
    private static final int ROUND_TRIPS_PER_PIECE = 6;

    private static final long QUEUED_MILLIS = 50;
    private static final int QUEUED_IN_A_ROW = 6;
    private static final double STEP = 0.25;

    private final PerNeighbour<RoundTrip> roundTrips;
    private int queuedInARow;
    private double usefulUploads;
    private double extraUploads;

    private static final class RoundTrip {
        private long minMillis = Long.MAX_VALUE;
    }

    public Uplink(Neighbours neighbours) {
        this.roundTrips = neighbours.attach(RoundTrip::new);
    }

    public void onRoundTrip(Neighbour neighbour, long millis, double playMillis) {
        RoundTrip known = roundTrips.of(neighbour);
        known.minMillis = Math.min(known.minMillis, millis);
        queuedInARow = millis > known.minMillis + QUEUED_MILLIS ? queuedInARow + 1 : 0;
        usefulUploads = ROUND_TRIPS_PER_PIECE * (double) known.minMillis / playMillis;
        boolean mayGrow = queuedInARow < QUEUED_IN_A_ROW && extraUploads < usefulUploads;
        extraUploads = Math.max(0, extraUploads + (mayGrow ? STEP : -STEP));
    }

    public int extraUploads() {
        return (int) Math.max(Math.min(1, usefulUploads), extraUploads);
    }
}
