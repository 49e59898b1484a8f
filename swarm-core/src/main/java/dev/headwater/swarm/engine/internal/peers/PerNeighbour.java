package dev.headwater.swarm.engine.internal.peers;

/**
 * The key to one part's private state for each neighbour. A part gets its key from {@link Neighbours#attach} and keeps
 * it to itself, so no other part can reach the state.
 *
 * <p>It works like a map from neighbour to state, but the state is stored with the handle. A look-up is then one array
 * read, which matters because every HAVE message needs several, and the state disappears with the connection.
 */
public final class PerNeighbour<T> {
    private final int index;

    PerNeighbour(int index) {
        this.index = index;
    }

    @SuppressWarnings("unchecked") // Neighbours fills this index from the supplier that the key was made for.
    public T of(Neighbour neighbour) {
        return (T) neighbour.state(index);
    }
}
