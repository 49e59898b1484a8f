package dev.headwater.swarm.engine.internal.peers;

import org.jspecify.annotations.Nullable;

/**
 * Neighbours by link number, in open addressing. Every message starts with this look-up, and in a boxing map it would
 * be the dearest step of the commonest one.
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

    /** Those that had to step past the emptied slot are entered again, or they could not be found. */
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

    /** Where the link is, or else where it would go. */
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
