package dev.headwater.server.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenFilesTest {
    private final OpenFiles files = new OpenFiles();

    @Test
    void aFileClosesOnlyAfterItsLastUserAndIsNotKeptForEver(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("content"), "hello");
        OpenFiles.Handle slow = files.open(file);
        OpenFiles.Handle later = files.open(file);
        while (later.equals(slow)) {
            later.release();
            Thread.sleep(50);
            later = files.open(file);
        }
        later.release();

        assertThat(slow.channel.size()).isEqualTo(5);
        slow.release();
        assertThat(slow.channel.isOpen()).isFalse();
        for (int look = 0; look < 200 && later.channel.isOpen(); look++) {
            Thread.sleep(50);
        }
        assertThat(later.channel.isOpen()).as("one that nobody asks for again").isFalse();
    }
}
