package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.BitSet;
import java.util.List;

/**
 * One swarm's members, and the tracker's choice among them. It is not safe for several threads.
 *
 * <p>A member is a number, and all that is known of it lies in arrays of numbers. So a million of them are small, and
 * give the garbage collector nothing to trace or to copy.
 */
public final class Roster {
    /** Half of what a peer dials. The rest come from the uniform sample, which keeps the swarm in one piece. */
    private static final int NEAR_PEERS = 10;

    private final SeededRandom random;
    private final Members members;
    private final LastHeard heard = new LastHeard();
    private final NearPeers near;
    private final BitSet isSeeder = new BitSet();
    private int seeders;
    private int completions;

    public Roster(SeededRandom random) {
        this(random, 0);
    }

    /** Where strangers can join, the salt is a secret one. It has no bearing on any answer. */
    public Roster(SeededRandom random, long salt) {
        this.random = random;
        this.members = new Members(salt);
        this.near = new NearPeers(random);
    }

    public void join(PeerAddress address, boolean seeder, boolean completed, long now) {
        int member = members.find(address);
        if (completed && (member == Members.ABSENT || !isSeeder.get(member))) {
            completions++;
        }
        if (member == Members.ABSENT) {
            member = members.add(address);
            fit();
        } else {
            forget(member);
            members.renew(member);
        }
        heard.add(member, now);
        setSeeder(member, seeder);
    }

    public boolean contains(PeerAddress address) {
        return members.find(address) != Members.ABSENT;
    }

    public void leave(PeerAddress address) {
        int member = members.find(address);
        if (member != Members.ABSENT) {
            remove(member);
        }
    }

    public void expire(long cutoff) {
        for (int member = heard.silentSince(cutoff); member != LastHeard.NOBODY; member = heard.silentSince(cutoff)) {
            remove(member);
        }
    }

    /** A uniform sample without the peer that asks; peers estimate the swarm's size from it. */
    public List<PeerAddress> sample(PeerAddress asker, Families families, int count) {
        return members.sample(families, count, members.find(asker), random);
    }

    /**
     * Notes where a peer that has just joined is, and names the peers of most use to it.
     *
     * @param site a name that peers close to each other in the network share; not empty
     */
    public List<PeerAddress> place(PeerAddress address, String site, Whereabouts whereabouts, int wanted, long now) {
        int member = members.find(address);
        if (member != Members.ABSENT) {
            near.add(member, members.size(), site, whereabouts, now);
        }
        return members.addressesOf(near.around(member, site, whereabouts, Math.min(wanted, NEAR_PEERS), now));
    }

    public SwarmSize size() {
        return new SwarmSize(seeders, members.size() - seeders, completions);
    }

    private void remove(int member) {
        forget(member);
        members.remove(member);
        int last = members.size();
        setSeeder(member, member != last && isSeeder.get(last));
        setSeeder(last, false);
        if (member != last) {
            heard.renumber(last, member);
            near.renumber(last, member);
        }
        fit();
    }

    private void forget(int member) {
        heard.remove(member);
        near.remove(member);
    }

    private void setSeeder(int member, boolean seeder) {
        if (isSeeder.get(member) != seeder) {
            isSeeder.flip(member);
            seeders += seeder ? 1 : -1;
        }
    }

    private void fit() {
        heard.fit(members.size());
        near.fit(members.size());
    }
}
