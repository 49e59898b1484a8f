package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One swarm's members, and the tracker's choice among them. Joining, leaving, expiring a peer and sampling all cost the
 * same however large it is. It is not safe for several threads.
 */
public final class Roster {
    /** Half of what a peer dials. The rest come from the uniform sample, which keeps the swarm in one piece. */
    private static final int NEAR_PEERS = 10;

    /** The longest silent first. */
    private final Map<PeerAddress, Member> members = new LinkedHashMap<>();

    private final List<Member> ipv4 = new ArrayList<>();
    private final List<Member> ipv6 = new ArrayList<>();
    private final SeededRandom random;
    private final NearPeers near;
    private int seeders;
    private int completions;

    public Roster(SeededRandom random) {
        this.random = random;
        this.near = new NearPeers(random);
    }

    public void join(PeerAddress address, boolean seeder, boolean completed, long now) {
        Member before = members.get(address);
        if (completed && (before == null || !before.seeder)) {
            completions++;
        }
        leave(address);
        List<Member> family = familyOf(address);
        Member member = new Member(address, seeder, now, family.size());
        family.add(member);
        members.put(address, member);
        seeders += seeder ? 1 : 0;
    }

    public boolean contains(PeerAddress address) {
        return members.containsKey(address);
    }

    public void leave(PeerAddress address) {
        Member member = members.remove(address);
        if (member != null) {
            near.remove(address);
            List<Member> family = familyOf(address);
            Member last = family.get(family.size() - 1);
            last.place = member.place;
            family.set(member.place, last);
            family.remove(family.size() - 1);
            seeders -= member.seeder ? 1 : 0;
        }
    }

    public void expire(long cutoff) {
        members.values().stream()
                .takeWhile(member -> member.heardAt < cutoff)
                .toList()
                .forEach(member -> leave(member.address));
    }

    /** A uniform sample without the peer that asks; peers estimate the swarm's size from it. */
    public List<PeerAddress> sample(PeerAddress asker, Families families, int count) {
        List<Member> pool = switch (families) {
            case IPV4 -> ipv4;
            case IPV6 -> ipv6;
            case BOTH -> new BothFamilies();
        };
        return random.sample(pool, count + 1).stream()
                .map(member -> member.address)
                .filter(address -> !address.equals(asker))
                .limit(count)
                .toList();
    }

    /**
     * Notes where a peer that has just joined is, and names the peers of most use to it.
     *
     * @param site a name that peers close to each other in the network share; not empty
     */
    public List<PeerAddress> place(PeerAddress address, String site, Whereabouts whereabouts, int wanted, long now) {
        if (members.containsKey(address)) {
            near.add(address, site, whereabouts, now);
        }
        return near.around(address, site, whereabouts, Math.min(wanted, NEAR_PEERS), now);
    }

    public SwarmSize size() {
        return new SwarmSize(seeders, members.size() - seeders, completions);
    }

    private List<Member> familyOf(PeerAddress address) {
        return address.isIpv6() ? ipv6 : ipv4;
    }

    private static final class Member {
        private final PeerAddress address;
        private final boolean seeder;
        private final long heardAt;
        private int place;

        Member(PeerAddress address, boolean seeder, long heardAt, int place) {
            this.address = address;
            this.seeder = seeder;
            this.heardAt = heardAt;
            this.place = place;
        }
    }

    private final class BothFamilies extends AbstractList<Member> {
        @Override
        public Member get(int index) {
            return index < ipv4.size() ? ipv4.get(index) : ipv6.get(index - ipv4.size());
        }

        @Override
        public int size() {
            return ipv4.size() + ipv6.size();
        }
    }
}
