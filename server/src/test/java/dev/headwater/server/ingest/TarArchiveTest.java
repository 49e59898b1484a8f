package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TarArchiveTest {
    @Test
    void takesAnArchiveAsTarMakesItAndLeavesOutWhatIsHidden() throws IOException {
        assertThat(receive(tar(
                        "./", "./b.ts", "./.DS_Store", "./v/", "./v/e\u0301.ts", "./.git/x", "__MACOSX/b.ts", "a.ts")))
                .containsExactly(
                        entry("a.ts", "a.ts"), entry("b.ts", "./b.ts"), entry("v/\u00e9.ts", "./v/e\u0301.ts"));
    }

    @ParameterizedTest
    @CsvSource({"../a.ts, not a plain relative path", "/a.ts, not a plain relative path", "./b.ts, in the upload twice"
    })
    void refusesABadName(String name, String cause) {
        assertThatThrownBy(() -> receive(tar("b.ts", name)))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void refusesALinkAndATitlePastTheLimitFromTheHeaderAlone() {
        TarArchiveEntry link = new TarArchiveEntry("a.ts", TarArchiveEntry.LF_SYMLINK);
        TarArchiveEntry huge = new TarArchiveEntry("a.ts");
        huge.setSize(Limits.MAX_BYTES + 1);

        assertThatThrownBy(() -> receive(headerOf(link))).hasMessageContaining("is a link");
        assertThatThrownBy(() -> receive(headerOf(huge))).hasMessageContaining("1 TiB at most");
    }

    @Test
    void refusesWhatIsCutOffOrNoArchive() {
        assertThatThrownBy(() -> receive(Arrays.copyOf(tar("name.ts"), 514)))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("cut off");
        assertThatThrownBy(() -> receive("not a tar ".repeat(200).getBytes(UTF_8)))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("tar archive");
    }

    private static Map<String, String> receive(byte[] archive) throws IOException {
        try (FileChannel content = FileChannel.open(
                Files.createTempFile("content", ""),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            ReceivedFiles received = TarArchive.unpack(new ByteArrayInputStream(archive), content);
            Map<String, String> texts = new LinkedHashMap<>();
            for (TitleFile file : received.all()) {
                texts.put(
                        file.path(),
                        UTF_8.decode(received.read(file.path(), 0, (int) file.length()))
                                .toString());
            }
            return texts;
        }
    }

    /** Each file holds its own name. */
    private static byte[] tar(String... names) throws IOException {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(archive, UTF_8.name())) {
            for (String name : names) {
                TarArchiveEntry entry = new TarArchiveEntry(name, true);
                byte[] content = entry.isDirectory() ? new byte[0] : name.getBytes(UTF_8);
                entry.setSize(content.length);
                tar.putArchiveEntry(entry);
                tar.write(content);
                tar.closeArchiveEntry();
            }
        }
        return archive.toByteArray();
    }

    private static byte[] headerOf(TarArchiveEntry entry) throws IOException {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        TarArchiveOutputStream tar = new TarArchiveOutputStream(archive);
        tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_STAR);
        tar.putArchiveEntry(entry);
        return archive.toByteArray();
    }
}
