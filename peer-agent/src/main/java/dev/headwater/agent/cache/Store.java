package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;

/** Where an agent keeps its titles. It is called on the agent's event loop, and its futures complete there. */
public interface Store {

    /** Opens a title's pieces. The listener hears of each one that is lost, until the shelf is closed. */
    Shelf open(Manifest manifest, IntConsumer onLost);

    CompletableFuture<Optional<Bytes>> briefing(TitleId id);

    void keepBriefing(TitleId id, Bytes briefing);

    /** Removes all that is kept of a title. */
    void purge(Manifest manifest);

    /** One title's pieces. Whatever comes out of it has passed its hash check in this run. */
    interface Shelf {

        BitSet held();

        boolean holds(int piece);

        /** Keeps a piece that the caller has checked. It can be read at once; the future ends with the disk's work. */
        CompletableFuture<?> put(int piece, Bytes content);

        /** Notes that a player is at this piece. */
        void markPlayed(int piece);

        /** Empty if the piece is not held, or turns out to be spoiled. */
        CompletableFuture<Optional<Bytes>> get(int piece);

        /** How many pieces may be fetched ahead. */
        int roomAhead();

        void close();
    }
}
