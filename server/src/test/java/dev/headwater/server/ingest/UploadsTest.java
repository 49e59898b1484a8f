package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UploadsTest {
    private static final Declaration FILM = declaration(1_000_000);

    @TempDir
    private Path folder;

    private Uploads uploads;

    private static Declaration declaration(long bytes) {
        return new Declaration(
                new Declaration.Hints(new TitleId("film"), null, OptionalLong.empty()),
                List.of(new TitleFile("a.mp4", bytes)));
    }

    @BeforeEach
    void open() throws IOException {
        uploads = new Uploads(folder);
    }

    @AfterEach
    void close() throws IOException {
        uploads.close();
    }

    @Test
    void afterARestartTheSameFilesGoOnAndOthersStartAfresh() throws Exception {
        UUID ticket = uploads.claim(FILM).ticket();
        send(ticket, 0, "1234");
        send(ticket, 4, "56789");
        close();
        open();

        Uploads.Claim claim = uploads.claim(FILM);

        assertThat(claim.offset()).isEqualTo(9);
        assertThat(claim.crc32c()).as("the check value of CRC-32C").isEqualTo(0xE3069283L);
        assertThat(uploads.claim(declaration(999_999)).offset()).isZero();
        assertThatThrownBy(() -> send(ticket, 9, "0")).isInstanceOf(Uploads.StaleTicket.class);
    }

    @Test
    void aSenderThatBrokeOffLosesItsTicketToTheNext() throws Exception {
        UUID first = uploads.claim(FILM).ticket();
        send(first, 0, "abc");
        InputStream broken = InputStream.nullInputStream();
        broken.close();
        assertThatThrownBy(() -> uploads.receive(first, 3, broken, null)).isInstanceOf(IOException.class);

        assertThat(uploads.claim(FILM).offset()).isEqualTo(3);

        assertThatThrownBy(() -> send(first, 3, "d")).isInstanceOf(Uploads.StaleTicket.class);
    }

    @Test
    void bytesOutOfPlaceAreRefusedAndOffsetZeroStartsAgain() throws Exception {
        UUID ticket = uploads.claim(declaration(5)).ticket();
        send(ticket, 0, "abc");

        assertThatThrownBy(() -> send(ticket, 2, "c")).hasMessageContaining("the upload has 3 bytes");
        assertThatThrownBy(() -> send(ticket, 3, "def")).hasMessageContaining("longer than the 5 bytes");
        assertThat(kept()).singleElement().satisfies(file -> assertThat(file).hasContent("abc"));
        send(ticket, 0, "z");
        assertThat(kept()[0]).hasContent("z");
        uploads.abandon(ticket);
        assertThat(kept()).isEmpty();
    }

    @Test
    void anUploadIsKeptForADay() throws Exception {
        send(uploads.claim(FILM).ticket(), 0, "old");
        assertThat(kept()[0].setLastModified(
                        Instant.now().minus(UploadRules.RETENTION).toEpochMilli() - 1000))
                .isTrue();
        send(uploads.claim(declaration(7)).ticket(), 0, "new");
        close();
        open();

        uploads.expire();

        assertThat(kept()).singleElement().satisfies(file -> assertThat(file).hasContent("new"));
    }

    @Test
    void aTitlePastTheLimitIsRefusedBeforeItsFirstByte() {
        assertThatThrownBy(() -> declaration(Limits.MAX_BYTES + 1)).isInstanceOf(FormatException.class);
    }

    @Property(seed = "1", tries = 60)
    void hashesTakenOnTheWayAreThoseOfTheTorrent(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        MemoryFiles files = new MemoryFiles();
        for (String name : List.of("a", "b", "c", "d")) {
            byte[] content = new byte[Math.max(1, (random.nextInt(3) << 16) + random.nextInt(3) - 1)];
            random.nextBytes(content);
            files.with(name, content);
        }
        PieceHashes hashes = new PieceHashes(files, files.all());
        hashes.hashUpTo(random.nextInt(300_000));
        PieceLayout torrent =
                new PieceLayout(hashes.pieceLength(), files.all().subList(random.nextInt(2), 2 + random.nextInt(3)));

        Metainfo metainfo = new Metainfo(new TitleId("film"), torrent, hashes.of(torrent));

        for (int piece = 0; piece < torrent.pieceCount(); piece++) {
            byte[] content = new byte[torrent.lengthOf(piece)];
            files.read(torrent.files().get(torrent.fileOf(piece)).path(), torrent.offsetInFile(piece), content.length)
                    .get(content);
            assertThat(Hashes.isGenuine(metainfo, piece, Bytes.adopt(content))).isTrue();
        }
    }

    private void send(UUID ticket, long offset, String part) throws IOException {
        assertThat(uploads.receive(ticket, offset, new ByteArrayInputStream(part.getBytes(UTF_8)), null))
                .isEmpty();
    }

    private File[] kept() {
        return folder.resolve("uploads/v1").toFile().listFiles();
    }

    @Test
    void aFailureAfterTheLastByteCostsNoneAndAFreshStartLeavesALinkedCopyWhole() throws Exception {
        Ingest broken = new Ingest(null, null);
        Declaration.Hints hints = new Declaration.Hints(new TitleId("film"), null, OptionalLong.of(1000));
        Declaration film = new Declaration(hints, List.of(new TitleFile("a.avi", 3)));
        UUID ticket = uploads.claim(film).ticket();
        assertThatThrownBy(() -> uploads.receive(ticket, 0, new ByteArrayInputStream("abc".getBytes(UTF_8)), broken))
                .isInstanceOf(NullPointerException.class);

        Uploads.Claim again = uploads.claim(film);
        assertThat(again.offset()).isEqualTo(3);
        Path stored = Files.createLink(folder.resolve("content"), kept()[0].toPath());
        send(again.ticket(), 0, "z");
        assertThat(stored).hasContent("abc");
    }
}
