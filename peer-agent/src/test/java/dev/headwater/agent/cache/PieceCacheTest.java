package dev.headwater.agent.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.StandIn;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Manifest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The test's thread stands in for the event loop. */
class PieceCacheTest {
    /** Three megabytes: more than memory keeps while the disk works, and less than while it fails. */
    private static final int PIECES = 96;

    private final BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();
    private final List<Integer> lost = new ArrayList<>();
    private DiskCache disk;
    private Manifest title;
    private Store.Shelf shelf;
    private Bytes zeros;

    @TempDir
    private Path root;

    @BeforeEach
    void open() throws IOException {
        try (StandIn origin = new StandIn()) {
            title = origin.title();
        }
        zeros = Bytes.adopt(new byte[title.layout().pieceLength()]);
        start(1L << 30);
    }

    @AfterEach
    void close() throws IOException {
        disk.close();
    }

    @Test
    void aPieceThatIsDamagedOnTheDiskAfterItsCheckIsLost() throws Exception {
        put(1, PIECES);
        overwrite(files().get(0), Pack.HEADER_BYTES + zeros.length() + 9);

        assertThat(finish(shelf.get(1))).contains(zeros);
        assertThat(finish(shelf.get(2))).isEmpty();
        assertThat(lost).containsExactly(2);
    }

    @Test
    void piecesThatCouldNotBeWrittenStayReadableAfterTheDiskRecovers() throws Exception {
        Files.delete(root.resolve("v1"));
        put(1, PIECES);
        Files.createDirectory(root.resolve("v1"));
        put(PIECES + 1, PIECES + 9);

        assertThat(lost).isEmpty();
        assertThat(finish(shelf.get(1))).contains(zeros);
    }

    @Test
    void aPieceOnTheDiskCanBeReadWhileMemoryIsFullOfThoseThatTheDiskCouldNotTake() throws Exception {
        Files.delete(root.resolve("v1"));
        put(1, PIECES);
        Files.createDirectory(root.resolve("v1"));
        put(PIECES + 1, PIECES + 9);

        for (int piece = 1; piece <= PIECES + 9; piece++) {
            assertThat(finish(shelf.get(piece))).as("piece %d", piece).contains(zeros);
        }
    }

    @Test
    void piecesShareAFileInAnyOrderAndOutliveARestart() throws Exception {
        List.of(7, 3, 5).forEach(piece -> shelf.put(piece, zeros));

        start(1L << 30);

        assertThat(files()).hasSize(1);
        assertThat(shelf.held().stream()).containsExactly(3, 5, 7);
        assertThat(finish(shelf.get(5))).contains(zeros);
    }

    @Test
    void aFileForEachPieceIsStillReadAndPurged() throws Exception {
        Files.write(root.resolve("v1/" + title.infoHash() + "-4.piece"), zeros.toArray());
        Files.write(root.resolve("v1/" + title.infoHash() + "-5.piece"), new byte[0]);

        PieceCache cache = start(1L << 30);

        assertThat(shelf.held().stream()).containsExactly(4);
        assertThat(finish(shelf.get(4))).contains(zeros);
        cache.purge(title);
        disk.close();
        assertThat(files()).isEmpty();
    }

    @Test
    void aFreshCopyReplacesACorruptOneAcrossRestarts() throws Exception {
        put(1, 2);
        overwrite(files().get(0), Pack.HEADER_BYTES);
        start(1L << 30);
        assertThat(finish(shelf.get(1))).isEmpty();

        put(1, 1);
        start(1L << 30);

        assertThat(finish(shelf.get(1))).contains(zeros);
        assertThat(finish(shelf.get(2))).contains(zeros);
    }

    @Test
    void aFullCacheEvictsTheLeastRecentlyPlayedPackAndReportsItsPieces() throws Exception {
        // Room for 64 packs of three pieces.
        long bound = 64L * (Pack.HEADER_BYTES + 3 * zeros.length());
        start(bound);
        PackStore packs = new PackStore(disk, id -> lost.add(id.piece()));
        IntStream.range(0, 192).forEach(piece -> packs.put(new PieceId("a", piece), zeros));
        packs.touch(new PieceId("a", 1));

        finish(packs.put(new PieceId("b", 0), zeros));

        assertThat(lost).containsExactly(3, 4, 5);
        assertThat(files()).hasSize(64);
        assertThat(files().stream().mapToLong(file -> file.toFile().length()).sum())
                .isEqualTo(bound - 2L * zeros.length());
    }

    private PieceCache start(long bytes) throws IOException {
        if (disk != null) {
            disk.close();
        }
        disk = DiskCache.open(root, bytes, loop::add);
        PieceCache cache = new PieceCache(disk);
        shelf = cache.open(title, lost::add);
        return cache;
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(root.resolve("v1"))) {
            return files.sorted().toList();
        }
    }

    private static void overwrite(Path file, long position) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.write(ByteBuffer.wrap(new byte[] {1}), position);
        }
    }

    private void put(int first, int last) throws InterruptedException {
        for (int piece = first; piece <= last; piece++) {
            finish(shelf.put(piece, zeros));
        }
    }

    private <T> T finish(CompletableFuture<T> work) throws InterruptedException {
        while (!work.isDone()) {
            loop.poll(10, TimeUnit.SECONDS).run();
        }
        return work.join();
    }
}
