package dev.headwater.swarm.session.internal.port;

import dev.headwater.swarm.format.Bytes;
import java.util.BitSet;

/**
 * Holds one title's verified pieces: on disk in an agent, in memory in a tab. A store may evict any piece at any time,
 * and then calls the session's {@code onPieceLost}.
 */
public interface PieceStore {
    /** A new set of the pieces that are held now. */
    BitSet held();

    boolean holds(int piece);

    /** The piece can be read at once. {@code onWritten} runs when the store has finished its work on it. */
    void put(int piece, Bytes content, Runnable onWritten);

    /** How many pieces may be fetched ahead of the player without evicting one that has yet to be played. */
    int roomAhead();
}
