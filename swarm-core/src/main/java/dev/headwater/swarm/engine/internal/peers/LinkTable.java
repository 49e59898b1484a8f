package dev.headwater.swarm.engine.internal.peers;

import org.jspecify.annotations.Nullable;

/**
 * A hash table from link number to neighbour, with open addressing. Every message starts with this look-up, and with a
 * map of boxed keys it would be the most expensive step in handling a HAVE.
 */
final class LinkTable {
    private final int[] links;
    private final @Nullable Neighbour[] neighbours;

    LinkTable(int capacity) {
        int slots = 4 * Integer.highestOneBit(capacity + 1);
        this.links = new int[slots];
        this.neighbours = new Neighbour[slots];
    }

    @Nullable
    Neighbour get(int link) {
        return neighbours[slotOf(link)];
    }

    void put(Neighbour neighbour) {
        int slot = slotOf(neighbour.link());
        links[slot] = neighbour.link();
        neighbours[slot] = neighbour;
    }

    /**
     * The entries that follow the emptied slot are inserted again, since a search would otherwise stop short of them.
     */
    void remove(int link) {
        int slot = slotOf(link);
        neighbours[slot] = null;
        slot = next(slot);
        for (Neighbour displaced = neighbours[slot]; displaced != null; displaced = neighbours[slot]) {
            neighbours[slot] = null;
            put(displaced);
            slot = next(slot);
        }
    }

    /** The slot that holds the link, or else the empty slot where it would go. */
    private int slotOf(int link) {
        int slot = link & (links.length - 1);
        while (neighbours[slot] != null && links[slot] != link) {
            slot = next(slot);
        }
        return slot;
    }

    private int next(int slot) {
        return (slot + 1) & (links.length - 1);
    }
}
