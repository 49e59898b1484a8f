package dev.headwater.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockCacheTest {
    private static final int BLOCK = BlockCache.BLOCK_BYTES;
    private static final UUID KEY = UUID.randomUUID();

    private final List<Long> reads = new CopyOnWriteArrayList<>();
    private volatile CompletableFuture<Integer> blockLength = CompletableFuture.completedFuture(BLOCK);

    @TempDir
    private Path folder;

    private BlockCache cache;

    @BeforeEach
    void open() {
        cache = new BlockCache(
                folder,
                3L * BLOCK,
                (key, offset, length) -> {
                    reads.add(offset / BLOCK);
                    return new byte[blockLength.join()];
                },
                new SimpleMeterRegistry());
    }

    @AfterEach
    void close() {
        cache.close();
    }

    @Test
    void manyRequestsForOneColdBlockMakeOneRead() {
        blockLength = new CompletableFuture<>();
        List<CompletableFuture<TitleStore.Span>> loans = IntStream.range(0, 200)
                .parallel()
                .mapToObj(offset -> cache.lend(KEY, offset, 10))
                .toList();
        assertThat(loans).noneMatch(CompletableFuture::isDone);

        blockLength.complete(BLOCK);

        assertThat(loans).allMatch(loan -> loan.join().length() == 10);
        assertThat(reads).containsExactly(0L);
    }

    @Test
    void theBlockUsedLongestAgoGoesFirstButNotWhileItIsLent() {
        TitleStore.Span held = cache.lend(KEY, 0, 1).join();
        IntStream.of(1, 2, 1, 3, 1, 2).forEach(block -> {
            cache.lend(KEY, (long) block * BLOCK, 1).join().release().run();
            assertThat(folder.toFile().list()).hasSizeLessThanOrEqualTo(3);
        });

        assertThat(reads).containsExactly(0L, 1L, 2L, 3L, 2L);
        assertThat(held.file()).hasSize(BLOCK);
        assertThat(cache.bytes()).isEqualTo(3L * BLOCK);
    }

    @Test
    void aSpanEndsWithItsBlockAndTheNextIsReadOnce() {
        TitleStore.Span first = cache.lend(KEY, BLOCK - 2, 5).join();
        TitleStore.Span second = cache.lend(KEY, BLOCK, 3).join();

        assertThat(List.of(first.offset(), first.length(), second.offset(), second.length()))
                .containsExactly(BLOCK - 2L, 2L, 0L, 3L);
        assertThat(reads).containsExactlyInAnyOrder(0L, 1L);
    }

    @Test
    void aFailureIsNotKeptAndAContentThatIsCutOffIsNotLent() {
        blockLength = CompletableFuture.failedFuture(new IOException("away"));
        assertThatThrownBy(cache.lend(KEY, 0, 1)::join).hasMessageContaining("away");
        blockLength = CompletableFuture.completedFuture(100);

        assertThat(cache.lend(KEY, 0, 100).join().length()).isEqualTo(100);
        assertThatThrownBy(cache.lend(KEY, 0, 101)::join).hasMessageContaining("cut off");
        assertThat(cache.bytes()).isEqualTo(100);
    }
}
