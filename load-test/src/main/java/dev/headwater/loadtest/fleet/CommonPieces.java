package dev.headwater.loadtest.fleet;

import dev.headwater.agent.cache.Store;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;

/**
 * One copy of the title for all agents of a process, where a cache each would take gigabytes. An agent still holds only
 * the pieces that it has fetched and checked itself. They lie in one temporary file, which the system keeps in memory
 * as far as it can; each is written once. Safe for many threads.
 */
final class CommonPieces implements AutoCloseable {

    private final Manifest manifest;
    private final FileChannel file;
    private final BitSet written = new BitSet();

    CommonPieces(Manifest manifest) throws IOException {
        this.manifest = manifest;
        this.file = FileChannel.open(
                Files.createTempFile("headwater-loadtest-", ".pieces"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    Holdings newHoldings(Executor loop) {
        return new Holdings(loop);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    /** Returns whether the piece is there now. */
    private synchronized boolean write(int piece, Bytes content) {
        try {
            for (ByteBuffer left = content.buffer(); !written.get(piece); written.set(piece, !left.hasRemaining())) {
                file.write(left, placeOf(piece) + left.position());
            }
            return true;
        } catch (IOException diskFull) {
            return false;
        }
    }

    private Optional<Bytes> read(int piece) {
        ByteBuffer content = ByteBuffer.allocate(manifest.layout().lengthOf(piece));
        try {
            while (content.hasRemaining()) {
                if (file.read(content, placeOf(piece) + content.position()) < 0) {
                    return Optional.empty();
                }
            }
            return Optional.of(Bytes.adopt(content.array()));
        } catch (IOException closed) {
            return Optional.empty();
        }
    }

    private long placeOf(int piece) {
        return (long) piece * manifest.layout().pieceLength();
    }

    /** One agent's store. It keeps nothing of a title that has replaced the one under test. */
    final class Holdings implements Store, Store.Shelf {

        private final BitSet held = new BitSet();
        private final Executor loop;
        private boolean isTheTitle;

        private Holdings(Executor loop) {
            this.loop = loop;
        }

        @Override
        public Store.Shelf open(Manifest opened, IntConsumer onLost) {
            isTheTitle = opened.infoHash().equals(manifest.infoHash());
            if (!isTheTitle) {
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
            held.set(piece, isTheTitle && write(piece, content));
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
