package dev.headwater.agent.internal.ports;

import dev.headwater.agent.cache.Store;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.session.internal.port.PieceStore;
import java.util.BitSet;

/** Keeps a session's pieces in the agent's cache. */
public record CacheStore(Store.Shelf cache) implements PieceStore {
    @Override
    public BitSet held() {
        return cache.held();
    }

    @Override
    public boolean holds(int piece) {
        return cache.holds(piece);
    }

    @Override
    public void put(int piece, Bytes content, Runnable onWritten) {
        cache.put(piece, content).thenRun(onWritten);
    }

    @Override
    public int roomAhead() {
        return cache.roomAhead();
    }
}
