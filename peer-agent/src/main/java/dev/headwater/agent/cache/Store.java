package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;

/**
 * An agent's storage for pieces and briefings (title metadata). It is called on the agent's event loop, and its futures
 * complete there.
 */
public interface Store {

    /**
     * Opens a title's pieces. {@code onLost} is told of each piece that is evicted or found corrupt, until the shelf is
     * closed.
     */
    Shelf open(Manifest manifest, IntConsumer onLost);

    CompletableFuture<Optional<Bytes>> briefing(TitleId id);

    void keepBriefing(TitleId id, Bytes briefing);

    /** Removes a title's pieces and its briefing. */
    void purge(Manifest manifest);

    /** The piece store of one title. Every piece that it returns has passed its hash check since the agent started. */
    interface Shelf {

        BitSet held();

        boolean holds(int piece);

        /**
         * Stores a piece that the caller has verified. It can be read at once. The future completes when the disk write
         * has ended.
         */
        CompletableFuture<?> put(int piece, Bytes content);

        /** Records that a player is at this piece, so that it is evicted last. */
        void markPlayed(int piece);

        /** Reads a piece. The result is empty if the piece is not held, or turns out to be corrupt. */
        CompletableFuture<Optional<Bytes>> get(int piece);

        /** How many pieces may be fetched ahead of the player without being evicted before they are played. */
        int roomAhead();

        void close();
    }
}
