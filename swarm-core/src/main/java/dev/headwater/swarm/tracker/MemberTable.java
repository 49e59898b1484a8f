package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Gives each address in a swarm a member number, and draws random samples of the addresses. The numbers have no gaps,
 * so that everything else about a member can be kept in arrays: when a member leaves, the last one takes its number. A
 * million peers are then a few large objects.
 *
 * <p>A swarm of over 2,048 is sampled in even steps from a random start, which takes two random numbers instead of one
 * for each peer. Every member is still as likely as any other.
 */
@SuppressWarnings("EnumOrdinal") // The ordinals are never stored or sent.
final class MemberTable {
    static final int ABSENT = MemberIndex.ABSENT;

    /** A larger swarm is sampled in even steps. No peer there sees enough of the others for the pattern to matter. */
    private static final int MAX_SIZE_FOR_SHUFFLE = 2048;

    /**
     * In a larger swarm the addresses outgrow the processor's cache, and each one that is read alone is a cache miss.
     * They are then sampled in runs of {@link #RUN_LENGTH} adjacent ones.
     */
    private static final int MAX_SIZE_FOR_SINGLE_READS = 65_536;

    private static final int RUN_LENGTH = 8;

    /** The pools of a table. Each holds addresses of one length that the same peers can reach. */
    enum Pool {
        IPV4,
        TAB,
        IPV6,
        OPEN_AGENT,
        CONE_AGENT,
        /** Agents that can reach only the open ones. */
        CLOSED_AGENT,
        UNKNOWN_AGENT;

        static Pool of(Nat nat) {
            return switch (nat) {
                case OPEN -> OPEN_AGENT;
                case CONE -> CONE_AGENT;
                case SYMMETRIC, NO_UDP -> CLOSED_AGENT;
                case UNKNOWN -> UNKNOWN_AGENT;
            };
        }

        private int hostLength() {
            return this == IPV4 ? PeerAddress.IPV4_LENGTH : this == IPV6 ? PeerAddress.IPV6_LENGTH : PeerId.LENGTH;
        }
    }

    private final AddressPool[] pools = Arrays.stream(Pool.values())
            .map(pool -> new AddressPool(pool.hostLength()))
            .toArray(AddressPool[]::new);
    private final MemberIndex index = new MemberIndex();
    private final long salt;
    /** For each member: its position in its pool times the number of pools, plus the index of that pool. */
    private int[] locations = new int[0];

    private int size;

    /** The salt goes into every hash, so that an attacker who does not know it cannot choose addresses that collide. */
    MemberTable(long salt) {
        this.salt = salt;
    }

    int size() {
        return size;
    }

    int find(PeerAddress address) {
        byte[] compact = address.compact();
        return index.find(hashOf(compact), member -> poolOf(member).holdsAt(positionOf(member), compact));
    }

    int add(PeerAddress address) {
        byte[] compact = address.compact();
        resizeFor(size + 1);
        Pool socketPool = address.isIpv6() ? Pool.IPV6 : Pool.IPV4;
        enterPool(
                compact,
                size,
                (address.isAgent() ? Pool.UNKNOWN_AGENT : address.isTab() ? Pool.TAB : socketPool).ordinal());
        index.add(hashOf(compact), size);
        return size++;
    }

    /** Moves a member to the end of its pool, where it would be if it had left and joined again. */
    void renew(int member) {
        move(member, locations[member] % pools.length);
    }

    void move(int member, Pool pool) {
        move(member, pool.ordinal());
    }

    private void move(int member, int pool) {
        byte[] compact = compactOf(member);
        leavePool(member);
        enterPool(compact, member, pool);
    }

    void remove(int member) {
        index.remove(hashOf(compactOf(member)), member);
        leavePool(member);
        size--;
        if (member != size) {
            index.renumber(hashOf(compactOf(size)), size, member);
            locations[member] = locations[size];
            poolOf(member).renumberAt(positionOf(member), member);
        }
        resizeFor(size);
    }

    /** Draws a uniform sample from some pools, without the excluded member, which may be {@link #ABSENT}. */
    List<PeerAddress> sample(Pool[] from, int count, int excluded, SeededRandom random) {
        int total = 0;
        int excludedPosition = ABSENT;
        for (Pool pool : from) {
            excludedPosition = excluded != ABSENT && poolOf(excluded) == pools[pool.ordinal()]
                    ? total + positionOf(excluded)
                    : excludedPosition;
            total += pools[pool.ordinal()].size();
        }
        int[] drawn = draw(total, count + 1, random);
        int kept = 0;
        for (int i = 0; i < drawn.length && kept < count; i++) {
            if (drawn[i] != excludedPosition) {
                drawn[kept++] = drawn[i];
            }
        }
        for (Pool pool : from) {
            if (pools[pool.ordinal()].size() == total) {
                return pools[pool.ordinal()].gather(drawn, kept);
            }
        }
        List<PeerAddress> mixed = new ArrayList<>(kept);
        for (int i = 0; i < kept; i++) {
            mixed.add(addressAt(from, 0, drawn[i]));
        }
        return mixed;
    }

    PeerAddress addressOf(int member) {
        return poolOf(member).addressAt(positionOf(member));
    }

    /** Reads the pools as one list: a position past the end of one pool continues in the next. */
    private PeerAddress addressAt(Pool[] from, int place, int position) {
        AddressPool pool = pools[from[place].ordinal()];
        return position < pool.size() ? pool.addressAt(position) : addressAt(from, place + 1, position - pool.size());
    }

    private static int[] draw(int total, int count, SeededRandom random) {
        if (total <= MAX_SIZE_FOR_SINGLE_READS || count > total / 2) {
            return total <= MAX_SIZE_FOR_SHUFFLE ? random.sampleBelow(total, count) : random.stepsBelow(total, count);
        }
        int[] runs = random.stepsBelow(total / RUN_LENGTH, (count + RUN_LENGTH - 1) / RUN_LENGTH);
        int start = random.nextInt(total);
        int[] drawn = new int[count];
        Arrays.setAll(drawn, i -> (start + runs[i / RUN_LENGTH] * RUN_LENGTH + i % RUN_LENGTH) % total);
        return drawn;
    }

    private void enterPool(byte[] compact, int member, int pool) {
        locations[member] = pools[pool].add(compact, member) * pools.length + pool;
    }

    private void leavePool(int member) {
        int moved = poolOf(member).removeAt(positionOf(member));
        if (moved != AddressPool.NO_MEMBER) {
            locations[moved] = locations[member];
        }
    }

    private void resizeFor(int count) {
        int capacity = ArrayCapacity.forSize(count, locations.length);
        locations = capacity == locations.length ? locations : Arrays.copyOf(locations, capacity);
    }

    private AddressPool poolOf(int member) {
        return pools[locations[member] % pools.length];
    }

    private int positionOf(int member) {
        return locations[member] / pools.length;
    }

    private byte[] compactOf(int member) {
        return poolOf(member).compactAt(positionOf(member));
    }

    private int hashOf(byte[] compact) {
        long hash = salt;
        for (byte value : compact) {
            hash = SeededRandom.mix(hash + value);
        }
        return (int) hash;
    }
}
