package dev.headwater.backplane.swarms;

import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Journal;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * The swarms of all trackers. Each has them whole in its memory, and hears of the others' announces through a
 * {@link Journal}. What is missed while Redis is away comes again with each peer's next announce.
 */
public final class SharedSwarms implements Swarms {
    private final Swarms own;
    private final LongSupplier clockMillis;
    private final Journal journal;

    /** {@code own} is filled with the peers that any tracker has heard from within the longest silence. */
    public SharedSwarms(Swarms own, Cluster cluster, String name, Duration longestSilence, LongSupplier clockMillis) {
        this.own = own;
        this.clockMillis = clockMillis;
        this.journal = cluster.journal(name, longestSilence, this::read);
    }

    private void read(Bytes record, boolean isOwn, long ageMillis) {
        if (isOwn) {
            return;
        }
        SwarmChange change = SwarmChange.decode(record);
        long at = clockMillis.getAsLong() - ageMillis;
        if (change instanceof SwarmChange.Joined joined) {
            own.join(change.swarm(), change.peer(), joined.tag(), joined.seeder(), joined.completed(), at);
        } else if (change instanceof SwarmChange.Placed placed) {
            own.place(change.swarm(), change.peer(), placed.site(), placed.whereabouts(), 0, at);
        } else if (change instanceof SwarmChange.Left left) {
            own.leave(change.swarm(), change.peer(), left.tag());
        }
    }

    @Override
    public void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now) {
        join(infoHash, peer, Roster.UNTAGGED, seeder, completed, now);
    }

    @Override
    public void join(InfoHash infoHash, PeerAddress peer, int tag, boolean seeder, boolean completed, long now) {
        own.join(infoHash, peer, tag, seeder, completed, now);
        journal.append(new SwarmChange.Joined(infoHash, peer, tag, seeder, completed).encode());
    }

    @Override
    public void leave(InfoHash infoHash, PeerAddress peer) {
        leave(infoHash, peer, Roster.UNTAGGED);
    }

    @Override
    public void leave(InfoHash infoHash, PeerAddress peer, int tag) {
        own.leave(infoHash, peer, tag);
        journal.append(new SwarmChange.Left(infoHash, peer, tag).encode());
    }

    @Override
    public List<PeerAddress> place(
            InfoHash infoHash, PeerAddress peer, String site, Whereabouts whereabouts, int wanted, long now) {
        journal.append(new SwarmChange.Placed(infoHash, peer, site, whereabouts).encode());
        return own.place(infoHash, peer, site, whereabouts, wanted, now);
    }

    @Override
    public List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count) {
        return own.sample(infoHash, asker, families, count);
    }

    @Override
    public SwarmSize sizeOf(InfoHash infoHash) {
        return own.sizeOf(infoHash);
    }

    @Override
    public SwarmSize sizeFor(InfoHash infoHash, PeerAddress peer) {
        return own.sizeFor(infoHash, peer);
    }

    @Override
    public Map<InfoHash, SwarmSize> sizes() {
        return own.sizes();
    }

    /** Every tracker does this for itself. */
    @Override
    public void expire(long cutoff, Predicate<InfoHash> isPublished) {
        own.expire(cutoff, isPublished);
    }
}
