package dev.headwater.swarm.engine.internal.availability;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;

/**
 * N, the size of the swarm, by mark and recapture (Uedera and Fujita, IV-D): the tracker draws a sample S, and the
 * share of it that are neighbours (G) already gives {@code |S| |G| / |S and G|}. In a large swarm one overlap is often
 * 0, so the sums run over the last few replies.
 */
public final class SwarmSizeEstimator {
    private static final int POOLED_REPLIES = 5;

    private final boolean trustsTrackerCount;
    private final Deque<Draw> draws = new ArrayDeque<>();
    private double peers = 1;

    public SwarmSizeEstimator(Tuning tuning) {
        this.trustsTrackerCount = tuning.isOn(Setting.SMPR_TRACKER_COUNT);
    }

    /** Must see the reply before any of its peers is dialled, or the overlap would be of our own making. */
    public void onTrackerReply(AnnounceReply reply, Set<PeerAddress> neighbours) {
        if (draws.size() == POOLED_REPLIES) {
            draws.removeFirst();
        }
        long overlap = reply.peers().stream().filter(neighbours::contains).count();
        draws.add(new Draw((long) reply.peers().size() * neighbours.size(), overlap));
        double pairs = draws.stream().mapToLong(Draw::pairs).sum();
        long overlaps = draws.stream().mapToLong(Draw::overlap).sum();
        // Samples without any overlap show only that the swarm is too large for them to measure.
        boolean beyondMeasure = pairs > 0 && overlaps == 0;
        double others = Math.max(reply.peers().size(), overlaps == 0 ? 0 : pairs / overlaps);
        double counted = Math.max(1 + reply.peers().size(), reply.seeders() + reply.leechers());
        peers = trustsTrackerCount || beyondMeasure ? counted : 1 + others;
    }

    /** This peer included. */
    public double peers() {
        return peers;
    }

    private record Draw(long pairs, long overlap) {}
}
