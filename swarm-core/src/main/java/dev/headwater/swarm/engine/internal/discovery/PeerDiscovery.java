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
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds neighbours: announces to the tracker, and dials the peers that it returns.
 *
 * <p>With the setting {@code near-peers}, a peer dials the nearby peers first and announces again after a seek. If it
 * gets no incoming connections, it opens all of its connections itself.
 */
public final class PeerDiscovery {
    /**
     * For up to this long, a new peer makes only urgent requests to the origin, while it learns what its neighbours
     * hold.
     */
    public static final long JOIN_MILLIS = 2_000;

    /** After a seek, this many peers near the new position are dialled even if no connection is free. */
    private static final int DIALS_AFTER_A_SEEK = 4;
    /** The least time between announces, so that a viewer who drags the slider does not announce at every stop. */
    private static final long MIN_ANNOUNCE_INTERVAL_MILLIS = 2_000;
    /** A viewer that is within this distance of where the tracker expects it would be given the same peers again. */
    private static final long SEEK_MILLIS = 60_000;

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
    private boolean firstAnnounceEnded;
    private boolean joined;
    private boolean knowsOfOthers;
    /** Tracker replies so far, not counting those to the extra announces after a seek. */
    private int replies;

    private boolean wasDialled;
    private Whereabouts announced = new Whereabouts(0, 0, true);
    private long announcedAt;
    /** Whether the next announce has been brought forward, as after a seek or a change of track. */
    private boolean sought;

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
        firstAnnounceEnded = true;
        retries.reset();
        announceAt = now + reply.intervalSeconds() * 1000L;
        knowsOfOthers = reply.seeders() + reply.leechers() > 1;
        candidates.clear();
        replies += sought && replies > 0 ? 0 : 1;
        if (sought) {
            dialNow(reply.near().subList(0, Math.min(reply.near().size(), DIALS_AFTER_A_SEEK)));
        }
        sought = false;
        candidates.addAll(reply.near());
        candidates.addAll(reply.peers());
    }

    public void onTrackerFailure(long now) {
        firstAnnounceEnded = true;
        announceAt = now + retries.nextWaitMillis();
    }

    public void onDialEnded(PeerAddress address) {
        dialling.remove(address);
    }

    /**
     * WebRTC opens a connection from both ends at once, so a tab that can dial is also reachable. An agent that was
     * dialled by its id may be the one that opens the connection.
     */
    public void onConnected(PeerId id, PeerAddress remote, boolean dialled) {
        onDialEnded(PeerAddress.ofAgent(id));
        if (dialled) {
            onDialEnded(remote);
        }
        wasDialled |= !dialled || remote.isTab();
    }

    /** Dials peers that are worth a connection even if an idle one has to be closed for them. */
    public void dialNow(List<PeerAddress> addresses) {
        addresses.forEach(this::dial);
    }

    /**
     * A peer cannot test its own port. If nobody has dialled it for a whole announce interval, it is taken to be behind
     * NAT.
     */
    public boolean seemsReachable() {
        return wasDialled || replies < 2;
    }

    /** With {@code wantsCount}, the next announce is brought forward as it is after a seek. */
    public void plan(long now, boolean wantsCount) {
        if (announceAt != Outbox.NEVER && !sought && (wantsCount || (seeksNearPeers && hasSought(now)))) {
            sought = true;
            announceAt = Math.min(announceAt, announcedAt + MIN_ANNOUNCE_INTERVAL_MILLIS);
        }
        if (outbox.isDue(announceAt, now)) {
            announceAt = Outbox.NEVER;
            announced = new Whereabouts(
                    demand.wanted().mainTrack(),
                    (int) demand.positionMillis(),
                    wasDialled || replies == 0 || (sought && seemsReachable()));
            announcedAt = now;
            outbox.add(new Command.AskTracker(Announce.DEFAULT_WANTED, seeksNearPeers ? announced : null));
        }
        while (!candidates.isEmpty() && neighbours.count() + dialling.size() < dialLimit()) {
            dial(candidates.remove());
        }
        joined = joined || knowsNeighbourhood() || outbox.isDue(joinDeadline, now);
    }

    /** Whether this peer knows what its first neighbours hold, or has waited {@link #JOIN_MILLIS} for that. */
    public boolean hasJoined() {
        return joined;
    }

    /** Whether this peer has no neighbour, and cannot expect one soon. */
    public boolean isAlone(long now) {
        return neighbours.count() == 0 && (knowsNeighbourhood() || outbox.isDue(firstLinkDeadline, now));
    }

    /** Whether the swarm has other peers, and this one has failed to connect to any. */
    public boolean isIsolated() {
        return seeksNearPeers && knowsOfOthers && neighbours.count() == 0 && dialling.isEmpty();
    }

    private void dial(PeerAddress address) {
        if (!neighbours.isConnectedTo(address) && !neighbours.isBanned(address) && dialling.add(address)) {
            outbox.add(new Command.Dial(address));
        }
    }

    /** Whether a seek or a change of track has taken the viewer away from where the tracker expects it. */
    private boolean hasSought(long now) {
        long played = demand.positionMillis() - announced.positionMillis();
        return demand.wanted().mainTrack() != announced.track()
                || played < -SEEK_MILLIS
                || played > now - announcedAt + SEEK_MILLIS;
    }

    /**
     * A third of the connections are kept for incoming ones, because a latecomer would otherwise find every peer full.
     * A peer that knows that it is unreachable dials them all.
     */
    private int dialLimit() {
        return neighbours.capacity() - (seeksNearPeers && !seemsReachable() ? 0 : neighbours.capacity() / 3);
    }

    private boolean knowsNeighbourhood() {
        return firstAnnounceEnded
                && dialling.isEmpty()
                && neighbours.all().stream().allMatch(availability::hasBitfieldOf);
    }
}
