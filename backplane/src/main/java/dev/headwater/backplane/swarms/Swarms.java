package dev.headwater.backplane.swarms;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The tracker's store of which peers are in which swarm. Browser tabs and TCP peers cannot connect to each other, so
 * each kind has its own roster. Times are in milliseconds, on any monotonic clock. Safe for many threads, and no call
 * blocks.
 */
public interface Swarms {
    /** Adds a peer, or renews it. Once the limit on peers is reached, new peers are not added. */
    void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now);

    /**
     * Adds or renews one of several peers that share an address and a port. The tag, {@link Roster#tagOf} the peer id,
     * tells them apart.
     */
    default void join(InfoHash infoHash, PeerAddress peer, int tag, boolean seeder, boolean completed, long now) {
        join(infoHash, peer, seeder, completed, now);
    }

    void leave(InfoHash infoHash, PeerAddress peer);

    /** Removes only the peer with that tag, and not the others at its address. */
    default void leave(InfoHash infoHash, PeerAddress peer, int tag) {
        leave(infoHash, peer);
    }

    /**
     * Returns a random sample of the swarm, without the peer that asks. It must be uniform, because peers estimate the
     * swarm's size from it.
     */
    List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count);

    /**
     * Records the site and the playback position of a peer that has just announced, and returns up to {@code wanted} of
     * the peers that are most useful to it.
     */
    List<PeerAddress> place(
            InfoHash infoHash, PeerAddress peer, String site, Whereabouts whereabouts, int wanted, long now);

    /** The swarm's size, counting both TCP peers and browser tabs. */
    SwarmSize sizeOf(InfoHash infoHash);

    /** The swarm's size, counting only the kind of peer that this one can connect to. */
    SwarmSize sizeFor(InfoHash infoHash, PeerAddress peer);

    /** The size of every swarm that has any peers. */
    Map<InfoHash, SwarmSize> sizes();

    /**
     * Removes the peers whose last announce was before {@code cutoff}, and the swarms of titles that are no longer
     * published.
     */
    void expire(long cutoff, Predicate<InfoHash> isPublished);

    /** Adds or renews an agent that takes part in signalling. From then on it is known by {@link Contact#key()}. */
    default void join(InfoHash infoHash, Contact agent, boolean seeder, boolean completed, long now) {
        join(infoHash, agent.key(), seeder, completed, now);
    }
}
