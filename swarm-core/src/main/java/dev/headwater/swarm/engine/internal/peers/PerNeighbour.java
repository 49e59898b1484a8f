package dev.headwater.swarm.engine.internal.peers;

import java.util.function.Supplier;

/**
 * One part's private state for each neighbour. A part gets its table from {@link Neighbours#attach} and keeps it to
 * itself, so no other part can reach the state.
 *
 * <p>It works like a map from neighbour to state, but a look-up is one array read, which matters because every HAVE
 * message needs several. A neighbour that has left keeps its state only until the next connection opens.
 */
public final class PerNeighbour<T> {
    private final Supplier<T> initialState;
    private final Object[] bySlot;

    PerNeighbour(int slots, Supplier<T> initialState) {
        this.initialState = initialState;
        this.bySlot = new Object[slots];
    }

    @SuppressWarnings("unchecked") // Only reset() writes to the array.
    public T of(Neighbour neighbour) {
        return (T) bySlot[neighbour.slot()];
    }

    void reset(int slot) {
        bySlot[slot] = initialState.get();
    }
}
