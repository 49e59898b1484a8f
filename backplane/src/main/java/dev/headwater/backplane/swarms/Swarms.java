package dev.headwater.backplane.swarms;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Every swarm's members. Browser tabs and the peers on TCP cannot reach each other, so each kind has its own roster.
 * Times are in milliseconds, on any clock that never goes back. Safe for many threads, and no call blocks.
 */
public interface Swarms {
    /** Enters a peer, or renews it. Once there is no more room, a new one is not listed. */
    void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now);

    /** The same for one of the peers that share an address and a port. The tag is {@link Roster#tagOf} its id. */
    default void join(InfoHash infoHash, PeerAddress peer, int tag, boolean seeder, boolean completed, long now) {
        join(infoHash, peer, seeder, completed, now);
    }

    void leave(InfoHash infoHash, PeerAddress peer);

    /** Removes only the peer with that tag, and not the others at its address. */
    default void leave(InfoHash infoHash, PeerAddress peer, int tag) {
        leave(infoHash, peer);
    }

    /** A uniform sample of the swarm without the peer that asks; peers estimate the swarm's size from it. */
    List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count);

    /** Notes where a peer that has just joined is, and names the peers of most use to it. */
    List<PeerAddress> place(
            InfoHash infoHash, PeerAddress peer, String site, Whereabouts whereabouts, int wanted, long now);

    /** Of both kinds. */
    SwarmSize sizeOf(InfoHash infoHash);

    /** Of the kind that the peer can reach. */
    SwarmSize sizeFor(InfoHash infoHash, PeerAddress peer);

    /** The swarms that have members. */
    Map<InfoHash, SwarmSize> sizes();

    /** Drops the peers last heard from before {@code cutoff}, and the swarms of titles that are gone. */
    void expire(long cutoff, Predicate<InfoHash> isPublished);
}
