package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * One swarm's peer list at the tracker, and the choice of peers for each reply. It is not thread-safe.
 *
 * <p>An agent that takes part in signalling is listed by its peer id, with its {@link Contact}. Any other peer has told
 * the tracker nothing that proves its id, and is listed by its socket.
 *
 * <p>A member is a number, and everything else about it is kept in arrays of primitives. So a million members take
 * little memory, and give the garbage collector little to trace or copy.
 */
public final class Roster {
    /** The tag of a peer whose id is not known. It matches whichever peer is listed at the address. */
    public static final int UNTAGGED = 0;

    /**
     * Half of the peers that a peer dials. The other half come from the uniform sample, which keeps the swarm
     * connected.
     */
    private static final int NEAR_PEERS = 10;

    private final SeededRandom random;
    private final MemberTable members;
    private final ExpiryList expiry = new ExpiryList();
    private final NearPeers near;
    private final BitSet isSeeder = new BitSet();
    private final SharedAddresses sharedAddresses = new SharedAddresses();
    private final Contacts contacts = new Contacts();
    private int[] tags = new int[0];
    private int seeders;
    private int completions;

    public Roster(SeededRandom random) {
        this(random, 0);
    }

    /**
     * The salt keeps attackers from causing hash collisions, so a public tracker keeps it secret. It affects no reply.
     */
    public Roster(SeededRandom random, long salt) {
        this.random = random;
        this.members = new MemberTable(salt);
        this.near = new NearPeers(random);
    }

    /**
     * A 32-bit hash of a peer's id, which tells it from other peers at its address. It is the same on every tracker.
     */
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

    /**
     * Adds a peer, or refreshes it. Peers with one address and different tags are counted separately, and listed once.
     */
    public void join(PeerAddress address, int tag, boolean seeder, boolean completed, long now) {
        int member = members.find(address);
        boolean wasSeeder = member != MemberTable.ABSENT && isSeeder.get(member);
        if (member != MemberTable.ABSENT && !isListedFor(member, tag)) {
            SharedAddresses.Peer before = sharedAddresses.remove(address, tag);
            sharedAddresses.add(address, new SharedAddresses.Peer(tags[member], wasSeeder, expiry.timeOf(member)));
            wasSeeder = before != null && before.isSeeder();
        }
        if (completed && !wasSeeder) {
            completions++;
        }
        if (member == MemberTable.ABSENT) {
            member = members.add(address);
            resizeFor();
            tags[member] = tag;
        } else {
            tags[member] = tag == UNTAGGED ? tags[member] : tag;
            unindex(member);
            members.renew(member);
        }
        expiry.add(member, now);
        setSeeder(member, seeder);
    }

    /** Adds an agent that takes part in signalling under its peer id, or refreshes it. */
    public void join(Contact contact, boolean seeder, boolean completed, long now) {
        join(contact.key(), seeder, completed, now);
        members.move(members.find(contact.key()), MemberTable.Pool.of(contact.nat()));
        contacts.put(contact);
    }

    public boolean contains(PeerAddress address) {
        return members.find(address) != MemberTable.ABSENT;
    }

    public boolean contains(PeerAddress address, int tag) {
        int member = members.find(address);
        return member != MemberTable.ABSENT && (isListedFor(member, tag) || sharedAddresses.contains(address, tag));
    }

    public void leave(PeerAddress address) {
        leave(address, UNTAGGED);
    }

    /** Removes one peer. Its address stays listed while another peer is there. */
    public void leave(PeerAddress address, int tag) {
        int member = members.find(address);
        if (member == MemberTable.ABSENT || !isListedFor(member, tag)) {
            sharedAddresses.remove(address, tag);
            return;
        }
        SharedAddresses.Peer next = sharedAddresses.removeAny(address);
        if (next == null) {
            remove(member);
        } else {
            tags[member] = next.tag();
            setSeeder(member, next.isSeeder());
        }
    }

    /** Removes the peers that were last heard from before the cutoff. */
    public void expire(long cutoff) {
        // The listed peer is the most recently heard at its address, so if it expires, the others there have expired
        // too.
        sharedAddresses.expire(cutoff);
        for (int member = expiry.oldestBefore(cutoff);
                member != ExpiryList.NO_MEMBER;
                member = expiry.oldestBefore(cutoff)) {
            remove(member);
        }
    }

    /** A uniform sample of the other peers that the asker can reach; peers estimate the swarm's size from it. */
    public List<PeerAddress> sample(PeerAddress asker, Families families, int count) {
        return contacts.listFor(
                asker,
                families,
                members.sample(contacts.poolsFor(asker, families), count, members.find(asker), random));
    }

    /**
     * Records the position of a peer that has just announced, and returns the peers of most use to it.
     *
     * @param site a name that peers close to each other in the network share; not empty
     */
    public List<PeerAddress> place(PeerAddress address, String site, Whereabouts whereabouts, int wanted, long now) {
        int member = members.find(address);
        if (member != MemberTable.ABSENT && (whereabouts.reachable() || address.isAgent())) {
            near.add(member, members.size(), site, whereabouts, now);
        } else if (member != MemberTable.ABSENT) {
            near.remove(member);
        }
        IntPredicate isUseful = other -> other != member
                && contacts.addressFor(address, members.addressOf(other)).isPresent();
        int[] nearest = near.around(isUseful, site, whereabouts, Math.min(wanted, NEAR_PEERS), now);
        return contacts.listFor(
                address,
                Families.BOTH,
                Arrays.stream(nearest).mapToObj(members::addressOf).toList());
    }

    public SwarmSize size() {
        int allSeeders = seeders + sharedAddresses.seeders();
        return new SwarmSize(allSeeders, members.size() + sharedAddresses.size() - allSeeders, completions);
    }

    private boolean isListedFor(int member, int tag) {
        return tags[member] == tag || tags[member] == UNTAGGED || tag == UNTAGGED;
    }

    private void remove(int member) {
        unindex(member);
        contacts.remove(members.addressOf(member));
        members.remove(member);
        int last = members.size();
        setSeeder(member, member != last && isSeeder.get(last));
        setSeeder(last, false);
        if (member != last) {
            tags[member] = tags[last];
            expiry.renumber(last, member);
            near.renumber(last, member);
        }
        resizeFor();
    }

    private void unindex(int member) {
        expiry.remove(member);
        near.remove(member);
    }

    private void setSeeder(int member, boolean seeder) {
        if (isSeeder.get(member) != seeder) {
            isSeeder.flip(member);
            seeders += seeder ? 1 : -1;
        }
    }

    private void resizeFor() {
        int capacity = ArrayCapacity.forSize(members.size(), tags.length);
        tags = capacity == tags.length ? tags : Arrays.copyOf(tags, capacity);
        expiry.resizeFor(members.size());
        near.resizeFor(members.size());
    }
}
