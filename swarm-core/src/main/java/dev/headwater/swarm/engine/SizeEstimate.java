package dev.headwater.swarm.engine;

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
final class SizeEstimate {
    private static final int POOLED_REPLIES = 5;

    private final boolean trustsTrackerCount;
    private final Deque<Draw> draws = new ArrayDeque<>();
    private double peers = 1;

    SizeEstimate(Tuning tuning) {
        this.trustsTrackerCount = tuning.isOn(Setting.SMPR_TRACKER_COUNT);
    }

    /** Must see the reply before any of its peers is dialled, or the overlap would be of our own making. */
    void onTrackerReply(AnnounceReply reply, Set<PeerAddress> neighbours) {
        if (draws.size() == POOLED_REPLIES) {
            draws.removeFirst();
        }
        long overlap = reply.peers().stream().filter(neighbours::contains).count();
        draws.add(new Draw((long) reply.peers().size() * neighbours.size(), overlap));
        double pairs = draws.stream().mapToLong(Draw::pairs).sum();
        // With no overlap at all, one is assumed: the least size that would make none a likely outcome.
        double others =
                pairs / Math.max(1, draws.stream().mapToLong(Draw::overlap).sum());
        peers = trustsTrackerCount
                ? Math.max(1, reply.seeders() + reply.leechers())
                : 1 + Math.max(others, reply.peers().size());
    }

    /** This peer included. */
    double peers() {
        return peers;
    }

    private record Draw(long pairs, long overlap) {}
}
