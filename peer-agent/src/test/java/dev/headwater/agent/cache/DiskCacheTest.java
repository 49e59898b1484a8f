package dev.headwater.agent.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskCacheTest {
    private static final int BLOCK = 4096;

    private final BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();
    private final List<String> evicted = new ArrayList<>();

    @TempDir
    private Path root;

    @Test
    void theLeastRecentlyUsedFileMakesRoom() throws Exception {
        try (DiskCache cache = open(2 * BLOCK)) {
            cache.put("a.piece", Bytes.utf8("a"));
            cache.put("b.piece", Bytes.utf8("b"));
            cache.touch("a.piece");
            assertThat(finish(cache.get("b.piece"))).contains(Bytes.utf8("b"));

            finish(cache.put("c.piece", Bytes.utf8("c")));

            assertThat(evicted).containsExactly("b.piece");
            assertThat(root.resolve("v1").toFile().list()).containsExactlyInAnyOrder("a.piece", "c.piece");
        }
    }

    @Test
    void aRestartKeepsTheNewestFilesThatFitAndLeavesOtherFilesAlone() throws Exception {
        Path folder = Files.createDirectories(root.resolve("v1"));
        Files.setLastModifiedTime(Files.writeString(folder.resolve("old.piece"), "old"), FileTime.fromMillis(0));
        Files.writeString(folder.resolve("new.piece"), "new");
        Files.writeString(folder.resolve("notes.txt"), "mine");

        try (DiskCache cache = open(BLOCK)) {
            assertThat(finish(cache.get("new.piece"))).contains(Bytes.utf8("new"));
            assertThat(folder.toFile().list()).containsExactlyInAnyOrder("new.piece", "notes.txt");
        }
    }

    @Test
    void aWriteThatFailsIsReportedAsALoss() throws Exception {
        try (DiskCache cache = open(BLOCK)) {
            Files.delete(root.resolve("v1"));

            assertThat(finish(cache.put("a.piece", Bytes.utf8("a")))).isFalse();

            assertThat(evicted).containsExactly("a.piece");
            assertThat(cache.bytes()).isZero();
        }
    }

    @Test
    void twoAgentsCannotShareAFolder() throws Exception {
        try (DiskCache first = open(BLOCK)) {
            assertThatThrownBy(() -> open(BLOCK)).hasMessage(root + " is in use by another agent");
            assertThat(finish(first.put("a.piece", Bytes.utf8("a")))).isTrue();
        }
    }

    private DiskCache open(long maxBytes) throws IOException {
        DiskCache cache = DiskCache.open(root, maxBytes, loop::add);
        cache.onEviction(evicted::add);
        return cache;
    }

    /** The test's thread stands in for the event loop. */
    private <T> T finish(CompletableFuture<T> work) throws InterruptedException {
        while (!work.isDone()) {
            loop.poll(10, TimeUnit.SECONDS).run();
        }
        return work.join();
    }
}
