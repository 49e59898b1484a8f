package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A swarm's addresses, each with a number. The numbers have no gaps, so that all else about a member can be kept in
 * arrays: when one leaves, the last takes its number.
 */
final class Members {
    static final int ABSENT = MemberIndex.ABSENT;

    /** In a larger swarm nobody hears of enough of the others for a pattern within one sample to matter. */
    private static final int MOST_TO_SHUFFLE = 2048;

    /** Beyond this many the addresses outgrow the processor's cache, and each one drawn apart is a wait for memory. */
    private static final int MOST_TO_DRAW_APART = 65_536;

    private static final int RUN = 8;

    private final AddressPool[] pools = {
        new AddressPool(PeerAddress.IPV4_LENGTH),
        new AddressPool(PeerId.LENGTH),
        new AddressPool(PeerAddress.IPV6_LENGTH)
    };
    private final MemberIndex index = new MemberIndex();
    private final long salt;
    /** A member's place in its pool, times the number of pools, plus which pool that is. */
    private int[] places = new int[0];

    private int size;

    /** Whoever does not know the salt cannot choose addresses that collide. */
    Members(long salt) {
        this.salt = salt;
    }

    int size() {
        return size;
    }

    int find(PeerAddress address) {
        byte[] compact = address.compact();
        return index.find(hashOf(compact), member -> poolOf(member).holdsAt(placeOf(member), compact));
    }

    int add(PeerAddress address) {
        byte[] compact = address.compact();
        fit(size + 1);
        enter(compact, size, address.isIpv6() ? 2 : address.isTab() ? 1 : 0);
        index.add(hashOf(compact), size);
        return size++;
    }

    /** Takes the place in its pool that it would have had by leaving and coming again. */
    void renew(int member) {
        byte[] compact = compactOf(member);
        leavePool(member);
        enter(compact, member, places[member] % pools.length);
    }

    void remove(int member) {
        index.remove(hashOf(compactOf(member)), member);
        leavePool(member);
        size--;
        if (member != size) {
            index.renumber(hashOf(compactOf(size)), size, member);
            places[member] = places[size];
            poolOf(member).renumberAt(placeOf(member), member);
        }
        fit(size);
    }

    /** Every member is equally likely. The one to leave out may be {@link #ABSENT}. */
    List<PeerAddress> sample(Families families, int count, int leftOut, SeededRandom random) {
        int first = families == Families.IPV6 ? 2 : 0;
        int end = families == Families.IPV4 ? 2 : pools.length;
        int total = 0;
        int avoided = ABSENT;
        for (int pool = first; pool < end; pool++) {
            avoided = leftOut != ABSENT && poolOf(leftOut) == pools[pool] ? total + placeOf(leftOut) : avoided;
            total += pools[pool].size();
        }
        int[] drawn = draw(total, count + 1, random);
        int kept = 0;
        for (int i = 0; i < drawn.length && kept < count; i++) {
            if (drawn[i] != avoided) {
                drawn[kept++] = drawn[i];
            }
        }
        for (int pool = first; pool < end; pool++) {
            if (pools[pool].size() == total) {
                return pools[pool].gather(drawn, kept);
            }
        }
        List<PeerAddress> mixed = new ArrayList<>(kept);
        for (int i = 0; i < kept; i++) {
            mixed.add(addressAt(first, drawn[i]));
        }
        return mixed;
    }

    List<PeerAddress> addressesOf(int[] members) {
        List<PeerAddress> addresses = new ArrayList<>(members.length);
        for (int member : members) {
            addresses.add(poolOf(member).addressAt(placeOf(member)));
        }
        return addresses;
    }

    /** Places past the end of one pool go on in the next. */
    private PeerAddress addressAt(int pool, int place) {
        int length = pools[pool].size();
        return place < length ? pools[pool].addressAt(place) : addressAt(pool + 1, place - length);
    }

    private static int[] draw(int total, int count, SeededRandom random) {
        if (total <= MOST_TO_DRAW_APART || count > total / 2) {
            return total <= MOST_TO_SHUFFLE ? random.sampleBelow(total, count) : random.stepsBelow(total, count);
        }
        int[] runs = random.stepsBelow(total / RUN, (count + RUN - 1) / RUN);
        int start = random.nextInt(total);
        int[] drawn = new int[count];
        Arrays.setAll(drawn, i -> (start + runs[i / RUN] * RUN + i % RUN) % total);
        return drawn;
    }

    private void enter(byte[] compact, int member, int pool) {
        places[member] = pools[pool].add(compact, member) * pools.length + pool;
    }

    private void leavePool(int member) {
        int moved = poolOf(member).removeAt(placeOf(member));
        if (moved != AddressPool.NOBODY) {
            places[moved] = places[member];
        }
    }

    private void fit(int count) {
        int capacity = Capacity.toHold(count, places.length);
        places = capacity == places.length ? places : Arrays.copyOf(places, capacity);
    }

    private AddressPool poolOf(int member) {
        return pools[places[member] % pools.length];
    }

    private int placeOf(int member) {
        return places[member] / pools.length;
    }

    private byte[] compactOf(int member) {
        return poolOf(member).compactAt(placeOf(member));
    }

    private int hashOf(byte[] compact) {
        long hash = salt;
        for (byte value : compact) {
            hash = SeededRandom.mix(hash + value);
        }
        return (int) hash;
    }
}
