package dev.headwater.backplane.swarms;

import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Journal;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Contact;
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
 * Swarms that are replicated among all trackers. Each tracker holds every swarm in memory, and learns of the others'
 * announces through a {@link Journal}. Whatever is missed while Redis is unreachable comes again with each peer's next
 * announce.
 */
public final class SharedSwarms implements Swarms {
    private final Swarms local;
    private final LongSupplier clockMillis;
    private final Journal journal;

    /** Fills {@code local} with the peers that have announced to any tracker within the peer timeout. */
    public SharedSwarms(Swarms local, Cluster cluster, String name, Duration peerTimeout, LongSupplier clockMillis) {
        this.local = local;
        this.clockMillis = clockMillis;
        this.journal = cluster.journal(name, peerTimeout, this::onRecord);
    }

    private void onRecord(Bytes record, boolean isOwn, long ageMillis) {
        if (isOwn) {
            return;
        }
        SwarmChange change = SwarmChange.decode(record);
        long announcedAtMillis = clockMillis.getAsLong() - ageMillis;
        if (change instanceof SwarmChange.Joined joined) {
            local.join(
                    change.swarm(),
                    change.peer(),
                    joined.tag(),
                    joined.seeder(),
                    joined.completed(),
                    announcedAtMillis);
        } else if (change instanceof SwarmChange.AgentJoined joined) {
            local.join(change.swarm(), joined.agent(), joined.seeder(), joined.completed(), announcedAtMillis);
        } else if (change instanceof SwarmChange.Placed placed) {
            local.place(change.swarm(), change.peer(), placed.site(), placed.whereabouts(), 0, announcedAtMillis);
        } else if (change instanceof SwarmChange.Left left) {
            local.leave(change.swarm(), change.peer(), left.tag());
        }
    }

    @Override
    public void join(InfoHash infoHash, PeerAddress peer, boolean seeder, boolean completed, long now) {
        join(infoHash, peer, Roster.UNTAGGED, seeder, completed, now);
    }

    @Override
    public void join(InfoHash infoHash, PeerAddress peer, int tag, boolean seeder, boolean completed, long now) {
        local.join(infoHash, peer, tag, seeder, completed, now);
        journal.append(new SwarmChange.Joined(infoHash, peer, tag, seeder, completed).encode());
    }

    @Override
    public void join(InfoHash infoHash, Contact agent, boolean seeder, boolean completed, long now) {
        local.join(infoHash, agent, seeder, completed, now);
        journal.append(new SwarmChange.AgentJoined(infoHash, agent, seeder, completed).encode());
    }

    @Override
    public void leave(InfoHash infoHash, PeerAddress peer) {
        leave(infoHash, peer, Roster.UNTAGGED);
    }

    @Override
    public void leave(InfoHash infoHash, PeerAddress peer, int tag) {
        local.leave(infoHash, peer, tag);
        journal.append(new SwarmChange.Left(infoHash, peer, tag).encode());
    }

    @Override
    public List<PeerAddress> place(
            InfoHash infoHash, PeerAddress peer, String site, Whereabouts whereabouts, int wanted, long now) {
        journal.append(new SwarmChange.Placed(infoHash, peer, site, whereabouts).encode());
        return local.place(infoHash, peer, site, whereabouts, wanted, now);
    }

    @Override
    public List<PeerAddress> sample(InfoHash infoHash, PeerAddress asker, Families families, int count) {
        return local.sample(infoHash, asker, families, count);
    }

    @Override
    public SwarmSize sizeOf(InfoHash infoHash) {
        return local.sizeOf(infoHash);
    }

    @Override
    public SwarmSize sizeFor(InfoHash infoHash, PeerAddress peer) {
        return local.sizeFor(infoHash, peer);
    }

    @Override
    public Map<InfoHash, SwarmSize> sizes() {
        return local.sizes();
    }

    /** Expiry is not replicated, because every tracker does it for itself. */
    @Override
    public void expire(long cutoff, Predicate<InfoHash> isPublished) {
        local.expire(cutoff, isPublished);
    }
}
