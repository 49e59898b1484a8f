package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * One swarm's members, and the tracker's choice among them. It is not safe for several threads.
 *
 * <p>A member is a number, and all that is known of it lies in arrays of numbers. So a million of them are small, and
 * give the garbage collector nothing to trace or to copy.
 */
public final class Roster {
    /** The tag of a peer whose id is not known. It stands for whichever peer the address is listed for. */
    public static final int UNTAGGED = 0;

    /** Half of what a peer dials. The rest come from the uniform sample, which keeps the swarm in one piece. */
    private static final int NEAR_PEERS = 10;

    private final SeededRandom random;
    private final Members members;
    private final LastHeard heard = new LastHeard();
    private final NearPeers near;
    private final BitSet isSeeder = new BitSet();
    private final SharedAddresses others = new SharedAddresses();
    private int[] tags = new int[0];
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

    /** Four bytes of a peer's id that tell it from the others at its address. It is the same on every tracker. */
    public static int tagOf(PeerId id) {
        long hash = 0;
        for (int place = 0; place < PeerId.LENGTH; place++) {
            hash = SeededRandom.mix(hash + id.bytes().at(place));
        }
        return (int) hash == UNTAGGED ? 1 : (int) hash;
    }

    public void join(PeerAddress address, boolean seeder, boolean completed, long now) {
        join(address, UNTAGGED, seeder, completed, now);
    }

    /** Enters a peer, or renews it. Peers with one address and different tags count apart, and are listed once. */
    public void join(PeerAddress address, int tag, boolean seeder, boolean completed, long now) {
        int member = members.find(address);
        boolean wasSeeder = member != Members.ABSENT && isSeeder.get(member);
        if (member != Members.ABSENT && !isListedFor(member, tag)) {
            SharedAddresses.Peer before = others.remove(address, tag);
            others.add(address, new SharedAddresses.Peer(tags[member], wasSeeder, heard.timeOf(member)));
            wasSeeder = before != null && before.isSeeder();
        }
        if (completed && !wasSeeder) {
            completions++;
        }
        if (member == Members.ABSENT) {
            member = members.add(address);
            fit();
            tags[member] = tag;
        } else {
            tags[member] = tag == UNTAGGED ? tags[member] : tag;
            forget(member);
            members.renew(member);
        }
        heard.add(member, now);
        setSeeder(member, seeder);
    }

    public boolean contains(PeerAddress address) {
        return members.find(address) != Members.ABSENT;
    }

    public boolean contains(PeerAddress address, int tag) {
        int member = members.find(address);
        return member != Members.ABSENT && (isListedFor(member, tag) || others.contains(address, tag));
    }

    public void leave(PeerAddress address) {
        leave(address, UNTAGGED);
    }

    /** Removes one peer. Its address stays listed while another peer is there. */
    public void leave(PeerAddress address, int tag) {
        int member = members.find(address);
        if (member == Members.ABSENT || !isListedFor(member, tag)) {
            others.remove(address, tag);
            return;
        }
        SharedAddresses.Peer next = others.removeAny(address);
        if (next == null) {
            remove(member);
        } else {
            tags[member] = next.tag();
            setSeeder(member, next.isSeeder());
        }
    }

    public void expire(long cutoff) {
        // A listed peer was heard from after all others at its address, so none of those outlasts it.
        others.expire(cutoff);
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
        int allSeeders = seeders + others.seeders();
        return new SwarmSize(allSeeders, members.size() + others.size() - allSeeders, completions);
    }

    private boolean isListedFor(int member, int tag) {
        return tags[member] == tag || tags[member] == UNTAGGED || tag == UNTAGGED;
    }

    private void remove(int member) {
        forget(member);
        members.remove(member);
        int last = members.size();
        setSeeder(member, member != last && isSeeder.get(last));
        setSeeder(last, false);
        if (member != last) {
            tags[member] = tags[last];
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
        int capacity = Capacity.toHold(members.size(), tags.length);
        tags = capacity == tags.length ? tags : Arrays.copyOf(tags, capacity);
        heard.fit(members.size());
        near.fit(members.size());
    }
}
