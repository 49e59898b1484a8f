package dev.headwater.swarm.engine.internal.availability;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;

/**
 * Estimates N, the size of the swarm, by mark and recapture (Uedera and Fujita, IV-D). The tracker returns a random
 * sample S, of which some are already among the neighbours G, and N is about {@code |S| |G| / |S and G|}. In a large
 * swarm a single sample often has no overlap, so the sums run over the last few replies.
 *
 * <p>The last five samples are pooled. If none contains a neighbour, the tracker's count is used.
 */
public final class SwarmSizeEstimator {
    private static final int POOLED_REPLIES = 5;

    private final boolean trustsTrackerCount;
    private final Deque<Sample> samples = new ArrayDeque<>();
    private double peers = 1;

    public SwarmSizeEstimator(Tuning tuning) {
        this.trustsTrackerCount = tuning.isOn(Setting.SMPR_TRACKER_COUNT);
    }

    /** Must be called before any peer of the reply is dialled, since dialling would inflate the overlap. */
    public void onTrackerReply(AnnounceReply reply, Set<PeerAddress> neighbours) {
        if (samples.size() == POOLED_REPLIES) {
            samples.removeFirst();
        }
        long overlap = reply.peers().stream().filter(neighbours::contains).count();
        samples.add(new Sample((long) reply.peers().size() * neighbours.size(), overlap));
        double pairs = samples.stream().mapToLong(Sample::pairs).sum();
        long overlaps = samples.stream().mapToLong(Sample::overlap).sum();
        // Samples without any overlap show only that the swarm is too large for them to measure.
        boolean beyondMeasure = pairs > 0 && overlaps == 0;
        double others = Math.max(reply.peers().size(), overlaps == 0 ? 0 : pairs / overlaps);
        double counted = Math.max(1 + reply.peers().size(), reply.seeders() + reply.leechers());
        peers = trustsTrackerCount || beyondMeasure ? counted : 1 + others;
    }

    /** The estimated number of peers, including this one. */
    public double peers() {
        return peers;
    }

    private record Sample(long pairs, long overlap) {}
}
