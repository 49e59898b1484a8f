package dev.headwater.server.internal.egress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenFileCacheTest {
    private final OpenFileCache files = new OpenFileCache();

    @Test
    void aFileClosesOnlyAfterItsLastUserAndIsNotKeptForEver(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("content"), "hello");
        OpenFileCache.Handle slow = files.open(file);
        OpenFileCache.Handle reopened = await().until(() -> openAndRelease(file), handle -> !handle.equals(slow));

        assertThat(slow.channel.size()).isEqualTo(5);
        slow.release();
        assertThat(slow.channel.isOpen()).isFalse();
        await("a file that nobody asks for again closes").until(() -> !reopened.channel.isOpen());
    }

    private OpenFileCache.Handle openAndRelease(Path file) throws IOException {
        OpenFileCache.Handle handle = files.open(file);
        handle.release();
        return handle;
    }
}
