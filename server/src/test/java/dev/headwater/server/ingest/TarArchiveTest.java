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
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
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

    @Test
    void refusesHeadersThatWouldFillTheHeapOrTheStack() throws IOException {
        byte[] longName = header('L', "n".repeat(600_000));
        byte[] global = header('g', "1007 k=" + "v".repeat(999) + "\n");

        assertThatThrownBy(() -> receive(repeated(longName, 1))).hasMessageContaining("512 KiB at most");
        assertThatThrownBy(() -> receive(repeated(header('x', ""), 20_000))).hasMessageContaining("512 KiB at most");
        assertThatThrownBy(() -> receive(repeated(global, 17))).hasMessageContaining("16 KiB in all");
        assertThat(receive(repeated(global, 16))).containsOnlyKeys("a.ts");
    }

    @Test
    void aLargeHiddenFileIsNotTakenForHeaders() throws IOException {
        assertThat(receive(repeated(header('0', "h".repeat(600_000)), 2))).containsOnlyKeys("a.ts");
    }

    @Test
    void refusesPathsThatAreTooLongTogether() {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        for (int file = 0; file < 16_000; file++) {
            archive.writeBytes(header('L', "d".repeat(1000) + "/" + file));
            archive.writeBytes(header('0', ""));
        }

        assertThatThrownBy(() -> receive(archive.toByteArray())).hasMessageContaining("16000000 characters in all");
    }

    @Test
    @Timeout(60)
    void onASmallHeapAnArchiveOfManyFilesWaitsForAnotherButOneOfFewDoesNot() throws Exception {
        HeapPermits permits = new HeapPermits(256 << 20);
        byte[] many = tar(IntStream.range(0, 11_000).mapToObj(n -> n + ".ts").toArray(String[]::new));
        FutureTask<Map<String, String>> second = new FutureTask<>(() -> receive(many, permits.permit()));
        Thread sender = new Thread(second);

        try (HeapPermits.Permit first = permits.permit()) {
            receive(many, first);
            sender.start();
            while (sender.isAlive() && sender.getState() != Thread.State.WAITING) {
                sender.join(10);
            }
            assertThat(receive(tar("a.ts"), permits.permit())).hasSize(1);
            assertThat(second).isNotDone();
        }

        assertThat(second.get()).hasSize(11_000);
    }

    /** An entry with a hidden name, of any type. It is written by hand, since the library keeps headers to itself. */
    private static byte[] header(char type, String text) {
        TarArchiveEntry entry = new TarArchiveEntry(".hidden", (byte) type);
        entry.setSize(text.length());
        byte[] blocks = new byte[512 + (text.length() + 511) / 512 * 512];
        entry.writeEntryHeader(blocks);
        System.arraycopy(text.getBytes(UTF_8), 0, blocks, 512, text.length());
        return blocks;
    }

    /** So many copies of an entry, and then one file. */
    private static byte[] repeated(byte[] entry, int copies) throws IOException {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        IntStream.range(0, copies).forEach(copy -> archive.writeBytes(entry));
        archive.writeBytes(tar("a.ts"));
        return archive.toByteArray();
    }

    private static Map<String, String> receive(byte[] archive) throws IOException {
        return receive(archive, new HeapPermits(256 << 20).permit());
    }

    private static Map<String, String> receive(byte[] archive, HeapPermits.Permit permit) throws IOException {
        try (FileChannel content = FileChannel.open(
                Files.createTempFile("content", ""),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            ReceivedFiles received = TarArchive.unpack(new ByteArrayInputStream(archive), content, permit);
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
