package dev.headwater.swarm.engine;

import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;

/** Finds neighbours: asks the tracker, and dials the peers that it names. */
final class Discovery {
    /** How long a newcomer holds back all but urgent requests to the origin, to learn what its neighbours hold. */
    static final long JOIN_MILLIS = 2_000;

    private final Neighbours neighbours;
    private final Outbox outbox;
    private final long joinDeadline;
    private final Backoff retries = new Backoff(1_000, 60_000);
    private final Deque<PeerAddress> candidates = new ArrayDeque<>();
    private final Set<PeerAddress> dialling = new HashSet<>();
    private long announceAt;
    private boolean trackerHasSpoken;
    private boolean joined;

    Discovery(EngineConfig config, Neighbours neighbours, Outbox outbox, long now) {
        this.neighbours = neighbours;
        this.outbox = outbox;
        this.joinDeadline = now + JOIN_MILLIS;
        this.joined = !config.policy().usesPeers();
        this.announceAt = joined ? Outbox.NEVER : now;
    }

    void onTrackerReply(long now, AnnounceReply reply) {
        trackerHasSpoken = true;
        retries.reset();
        announceAt = now + reply.intervalSeconds() * 1000L;
        candidates.clear();
        candidates.addAll(reply.peers());
    }

    void onTrackerFailure(long now) {
        trackerHasSpoken = true;
        announceAt = now + retries.nextWaitMillis();
    }

    void onDialEnded(PeerAddress address) {
        dialling.remove(address);
    }

    void plan(long now) {
        if (outbox.isDue(announceAt, now)) {
            announceAt = Outbox.NEVER;
            outbox.add(new Command.AskTracker(Announce.DEFAULT_WANTED));
        }
        while (!candidates.isEmpty() && neighbours.count() + dialling.size() < dialLimit()) {
            PeerAddress address = candidates.remove();
            if (!neighbours.listensAt(address) && !neighbours.isBanned(address) && dialling.add(address)) {
                outbox.add(new Command.Dial(address));
            }
        }
        joined = joined || knowsNeighbourhood() || outbox.isDue(joinDeadline, now);
    }

    boolean hasJoined() {
        return joined;
    }

    /** A third of the links is left for peers that dial in; otherwise a latecomer would find everybody full. */
    private int dialLimit() {
        return neighbours.capacity() - neighbours.capacity() / 3;
    }

    private boolean knowsNeighbourhood() {
        return trackerHasSpoken
                && dialling.isEmpty()
                && neighbours.all().stream().allMatch(neighbour -> neighbour.toldHoldings);
    }
}
