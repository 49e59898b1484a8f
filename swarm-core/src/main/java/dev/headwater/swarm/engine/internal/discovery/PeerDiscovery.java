package dev.headwater.swarm.engine.internal.discovery;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.outbox.Backoff;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds neighbours: asks the tracker, and dials the peers that it names. */
public final class PeerDiscovery {
    /** How long a newcomer holds back all but urgent requests to the origin, to learn what its neighbours hold. */
    public static final long JOIN_MILLIS = 2_000;

    private static final int DIALLED_AFTER_A_MOVE = 4;
    /** A viewer that drags the slider about is not announced at every stop. */
    private static final long LEAST_INTERVAL_MILLIS = 2_000;
    /** Nearer than this to where the tracker thinks that it is, a viewer would be given the same peers. */
    private static final long MOVE_MILLIS = 60_000;

    private final Neighbours neighbours;
    private final Availability availability;
    private final PlaybackDemand demand;
    private final boolean seeksNearPeers;
    private final Outbox outbox;
    private final long joinDeadline;
    private final long firstLinkDeadline;
    private final Backoff retries = new Backoff(1_000, 60_000);
    private final Deque<PeerAddress> candidates = new ArrayDeque<>();
    private final Set<PeerAddress> dialling = new HashSet<>();
    private long announceAt;
    private boolean trackerHasSpoken;
    private boolean joined;
    /** Without those to announces that a move brought forward. */
    private int replies;

    private boolean wasDialled;
    private Whereabouts told = new Whereabouts(0, 0, true);
    private long toldAt;
    private boolean moved;

    /** How a policy finds peers. */
    public enum Strategy {
        /** The peer never announces to the tracker. */
        NONE,
        /** The peer asks the tracker for a uniform sample of the swarm. */
        RANDOM_PEERS,
        /** The peer tells the tracker its track and position, and first dials the peers that are near it. */
        NEAR_PEERS
    }

    public PeerDiscovery(
            EngineConfig config,
            Strategy strategy,
            Neighbours neighbours,
            Availability availability,
            PlaybackDemand demand,
            Outbox outbox,
            long now) {
        this.availability = availability;
        this.demand = demand;
        this.seeksNearPeers = strategy == Strategy.NEAR_PEERS;
        this.neighbours = neighbours;
        this.outbox = outbox;
        this.joinDeadline = now + JOIN_MILLIS;
        this.firstLinkDeadline = now + config.firstLinkMillis();
        this.joined = strategy == Strategy.NONE;
        this.announceAt = joined ? Outbox.NEVER : now;
    }

    public void onTrackerReply(long now, AnnounceReply reply) {
        trackerHasSpoken = true;
        retries.reset();
        announceAt = now + reply.intervalSeconds() * 1000L;
        candidates.clear();
        replies += moved && replies > 0 ? 0 : 1;
        if (moved) {
            dialNow(reply.near().subList(0, Math.min(reply.near().size(), DIALLED_AFTER_A_MOVE)));
        }
        moved = false;
        candidates.addAll(reply.near());
        candidates.addAll(reply.peers());
    }

    public void onTrackerFailure(long now) {
        trackerHasSpoken = true;
        announceAt = now + retries.nextWaitMillis();
    }

    public void onDialEnded(PeerAddress address) {
        dialling.remove(address);
    }

    /** WebRTC opens a link from both ends at once, so a tab that can dial can also be dialled. */
    public void onConnected(PeerAddress remote, boolean dialled) {
        if (dialled) {
            onDialEnded(remote);
        }
        wasDialled |= !dialled || remote.isTab();
    }

    /** These are worth a link even if an idle one has to make way. */
    public void dialNow(List<PeerAddress> addresses) {
        addresses.forEach(this::dial);
    }

    /** A peer cannot test its own port. One that nobody has dialled for an interval is taken to be behind NAT. */
    public boolean seemsReachable() {
        return wasDialled || replies < 2;
    }

    public void plan(long now) {
        if (seeksNearPeers && announceAt != Outbox.NEVER && !moved && hasMoved(now)) {
            moved = true;
            announceAt = Math.min(announceAt, toldAt + LEAST_INTERVAL_MILLIS);
        }
        if (outbox.isDue(announceAt, now)) {
            announceAt = Outbox.NEVER;
            told = new Whereabouts(
                    demand.wanted().mainTrack(),
                    (int) demand.positionMillis(),
                    wasDialled || replies == 0 || (moved && seemsReachable()));
            toldAt = now;
            outbox.add(new Command.AskTracker(Announce.DEFAULT_WANTED, seeksNearPeers ? told : null));
        }
        while (!candidates.isEmpty() && neighbours.count() + dialling.size() < dialLimit()) {
            dial(candidates.remove());
        }
        joined = joined || knowsNeighbourhood() || outbox.isDue(joinDeadline, now);
    }

    public boolean hasJoined() {
        return joined;
    }

    /** Whether it has no neighbour, and none is to be expected soon. */
    public boolean isAlone(long now) {
        return neighbours.count() == 0 && (knowsNeighbourhood() || outbox.isDue(firstLinkDeadline, now));
    }

    private void dial(PeerAddress address) {
        if (!neighbours.isConnectedTo(address) && !neighbours.isBanned(address) && dialling.add(address)) {
            outbox.add(new Command.Dial(address));
        }
    }

    /** By a seek or a change of track. */
    private boolean hasMoved(long now) {
        long played = demand.positionMillis() - told.positionMillis();
        return demand.wanted().mainTrack() != told.track()
                || played < -MOVE_MILLIS
                || played > now - toldAt + MOVE_MILLIS;
    }

    /** A third of the links is left for peers that dial in; otherwise a latecomer would find everybody full. */
    private int dialLimit() {
        return neighbours.capacity() - (seeksNearPeers && !seemsReachable() ? 0 : neighbours.capacity() / 3);
    }

    private boolean knowsNeighbourhood() {
        return trackerHasSpoken
                && dialling.isEmpty()
                && neighbours.all().stream().allMatch(availability::hasBitfieldOf);
    }
}
