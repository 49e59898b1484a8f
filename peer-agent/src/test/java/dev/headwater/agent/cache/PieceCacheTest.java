package dev.headwater.agent.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.StandIn;
import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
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
    private Store.Shelf shelf;
    private Bytes zeros;

    @TempDir
    private Path root;

    @BeforeEach
    void open() throws IOException {
        try (StandIn origin = new StandIn()) {
            zeros = Bytes.adopt(new byte[origin.title().layout().pieceLength()]);
            disk = DiskCache.open(root, 1L << 30, loop::add);
            shelf = new PieceCache(disk).open(origin.title(), lost::add);
        }
    }

    @AfterEach
    void close() throws IOException {
        disk.close();
    }

    @Test
    void aPieceThatIsDamagedOnTheDiskAfterItsCheckIsLost() throws Exception {
        put(1, PIECES);
        byte[] damaged = zeros.toArray();
        damaged[9] = 1;
        try (Stream<Path> files = Files.list(root.resolve("v1"))) {
            Files.write(
                    files.filter(file -> file.toString().endsWith("-2.piece"))
                            .findAny()
                            .orElseThrow(),
                    damaged);
        }

        assertThat(finish(shelf.get(1))).contains(zeros);
        assertThat(finish(shelf.get(2))).isEmpty();
        assertThat(lost).containsExactly(2);
    }

    @Test
    void piecesThatTheDiskCouldNotTakeOutlastItsMending() throws Exception {
        Files.delete(root.resolve("v1"));
        put(1, PIECES);
        Files.createDirectory(root.resolve("v1"));
        put(PIECES + 1, PIECES + 9);

        assertThat(lost).isEmpty();
        assertThat(finish(shelf.get(1))).contains(zeros);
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
