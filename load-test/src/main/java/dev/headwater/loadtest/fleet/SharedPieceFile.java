package dev.headwater.loadtest.fleet;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.cache.internal.FileChannels;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;

/**
 * One copy of the title's pieces that all agents of a process share, because a cache for each would take gigabytes. An
 * agent still holds only the pieces that it has fetched and verified itself. The pieces are in one temporary file,
 * which the operating system keeps in memory as far as it can, and each is written once. It is thread-safe.
 */
final class SharedPieceFile implements AutoCloseable {

    private final Manifest manifest;
    private final FileChannel file;
    private final BitSet written = new BitSet();

    SharedPieceFile(Manifest manifest) throws IOException {
        this.manifest = manifest;
        this.file = FileChannel.open(
                Files.createTempFile("headwater-loadtest-", ".pieces"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    AgentStore newAgentStore(Executor loop) {
        return new AgentStore(loop);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    /** Writes a piece unless it is already in the file. Returns false if the write fails. */
    private synchronized boolean write(int piece, Bytes content) {
        try {
            if (!written.get(piece)) {
                FileChannels.writeFully(file, offsetOf(piece), content.buffer());
                written.set(piece);
            }
            return true;
        } catch (IOException diskFull) {
            return false;
        }
    }

    private Optional<Bytes> read(int piece) {
        try {
            return FileChannels.readFully(
                    file, offsetOf(piece), manifest.layout().lengthOf(piece));
        } catch (IOException closed) {
            return Optional.empty();
        }
    }

    private long offsetOf(int piece) {
        return (long) piece * manifest.layout().pieceLength();
    }

    /** One agent's view of the file. If the title is replaced during the test, it stores nothing of the new one. */
    final class AgentStore implements Store, Store.Shelf {

        private final BitSet held = new BitSet();
        private final Executor loop;
        private boolean isTitleUnderTest;

        private AgentStore(Executor loop) {
            this.loop = loop;
        }

        @Override
        public Store.Shelf open(Manifest opened, IntConsumer onLost) {
            isTitleUnderTest = opened.infoHash().equals(manifest.infoHash());
            if (!isTitleUnderTest) {
                held.clear();
            }
            return this;
        }

        @Override
        public CompletableFuture<Optional<Bytes>> briefing(TitleId id) {
            return CompletableFuture.supplyAsync(Optional::empty, loop);
        }

        @Override
        public void keepBriefing(TitleId id, Bytes briefing) {}

        @Override
        public void purge(Manifest withdrawn) {
            held.clear();
        }

        @Override
        public BitSet held() {
            return (BitSet) held.clone();
        }

        @Override
        public boolean holds(int piece) {
            return held.get(piece);
        }

        @Override
        public CompletableFuture<?> put(int piece, Bytes content) {
            held.set(piece, isTitleUnderTest && write(piece, content));
            return CompletableFuture.supplyAsync(() -> true, loop);
        }

        @Override
        public void markPlayed(int piece) {}

        @Override
        public CompletableFuture<Optional<Bytes>> get(int piece) {
            return CompletableFuture.completedFuture(holds(piece) ? read(piece) : Optional.empty());
        }

        @Override
        public int roomAhead() {
            return PieceLayout.MAX_PIECES;
        }

        @Override
        public void close() {}
    }
}
