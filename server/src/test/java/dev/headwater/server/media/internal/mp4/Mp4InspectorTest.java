package dev.headwater.server.media.internal.mp4;

import static dev.headwater.server.media.internal.mp4.Boxes.box;
import static dev.headwater.server.media.internal.mp4.Boxes.ints;
import static dev.headwater.server.media.internal.mp4.Boxes.join;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspection.Span;
import dev.headwater.server.media.Inspector;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.zip.DeflaterInputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class Mp4InspectorTest {
    private static final int K = 64 << 10;
    /** With this at the start of the file, the samples begin at byte 16. */
    private static final byte[] MEDIA = join(box("ftyp"), box("mdat", new byte[4 * K - 16]));

    /** Three samples that end at 2, 3 and 4 pieces, and last 1, 5 and 2 seconds. */
    private static byte[] movie(byte[] sizes, byte[] offsets) {
        return box(
                "moov",
                track(
                        box("stts", ints(0, 3, 1, 10, 1, 50, 1, 20)),
                        box("stsc", ints(0, 2, 1, 2, 1, 2, 1, 1)),
                        sizes,
                        offsets));
    }

    private static byte[] plainMovie() {
        return movie(box("stsz", ints(0, 0, 3, 2 * K - 16, K, K)), box("stco", ints(0, 2, 16, 3 * K)));
    }

    /** A blank of two seconds, and then all but the first second. */
    private static byte[] edited() {
        byte[] plain = plainMovie();
        byte[] edits = box("edts", box("elst", ints(0, 2, 200, -1, 0x10000, 700, 10, 0x10000)));
        return box(
                "moov",
                box("mvhd", ints(0, 0, 0, 100)),
                box("trak", edits, Arrays.copyOfRange(plain, 16, plain.length)));
    }

    private static byte[] track(byte[]... tables) {
        return box(
                "trak",
                box("tkhd", ints(0, 0, 0, 1)),
                box("mdia", box("mdhd", ints(0, 0, 0, 10)), box("minf", box("stbl", tables))));
    }

    private static byte[] fragmented() {
        byte[] emptyTrack = track(
                box("stts", ints(0, 0)), box("stsc", ints(0, 0)), box("stsz", ints(0, 0, 0)), box("stco", ints(0, 0)));
        byte[] moov = box("moov", emptyTrack, box("mvex", box("trex", ints(0, 1, 1, 30, K, 0))));
        return join(moov, fragment(9000, ints(0x1, 1, 100)), fragment(9040, ints(0x301, 1, 100, 20, K)));
    }

    private static byte[] fragment(int ticks, byte[] run) {
        return join(
                box("moof", box("traf", box("tfhd", ints(0x20000, 1)), box("tfdt", ints(0, ticks)), box("trun", run))),
                box("mdat", new byte[2 * K]));
    }

    @Test
    void timesEachPieceByItsSamplesAndNotByAnAverageRate() throws IOException {
        byte[] moov = plainMovie();

        Inspection title = inspect(join(MEDIA, moov));

        assertThat(title.durationMillis()).isEqualTo(8000);
        assertThat(title.tracks().get(0).spans()).startsWith(new Span("a.mp4", 4 * K, moov.length, Span.SETUP));
        assertThat(startsOf(title)).containsExactly(0, 0, 1000, 6000, 6000);
    }

    @Test
    void readsWideOffsetsCompactSizesAndABoxThatRunsToTheEnd() throws IOException {
        byte[] moov = movie(box("stz2", ints(0, 4, 3, 0x12300000)), box("co64", ints(0, 2, 0, K - 1, 0, 3 * K)));
        ByteBuffer.wrap(moov).putInt(0);

        assertThat(startsOf(inspect(join(MEDIA, moov)))).containsExactly(0, 1000, 1000, 6000, 6000);
    }

    @Test
    void readsABoxWithA64BitSize() throws IOException {
        byte[] wide = join(ints(1), "mdat".getBytes(UTF_8), ints(0, 4 * K), new byte[4 * K - 16]);

        assertThat(startsOf(inspect(join(wide, plainMovie())))).containsExactly(0, 0, 1000, 6000, 6000);
    }

    @Test
    void anEditListMovesTheSamplesAndSetsTheLength() throws IOException {
        Inspection title = inspect(join(MEDIA, edited()));

        assertThat(title.durationMillis()).isEqualTo(9000);
        assertThat(startsOf(title)).containsExactly(2000, 2000, 2000, 7000, 7000);
    }

    @Test
    void anotherContainerGetsAnEvenTimelineAndSaysSo() throws IOException {
        Inspection title =
                Inspector.inspect(new MemoryFiles().with("a.mkv", 4 * K), "a.mkv", path -> OptionalLong.of(8000));

        assertThat(startsOf(title)).containsExactly(0, 2000, 4000, 6000);
        assertThat(title.warnings()).singleElement().asString().contains("a.mkv", "even timeline", "8.0 s");
    }

    @Test
    void timesFragmentsFromTheFirstOne() throws IOException {
        Inspection title = inspect(fragmented());

        assertThat(title.durationMillis()).isEqualTo(6000);
        assertThat(startsOf(title)).containsExactly(0, 0, 4000, 4000, 4000);
    }

    @Test
    void aCompressedHeaderGivesTheSameTimesAndIsSetupAsItIsStored() throws IOException {
        byte[] stored = compressed(plainMovie(), plainMovie().length);

        Inspection title = inspect(join(MEDIA, stored));

        assertThat(title.durationMillis()).isEqualTo(8000);
        assertThat(title.tracks().get(0).spans()).startsWith(new Span("a.mp4", 4 * K, stored.length, Span.SETUP));
        assertThat(startsOf(title)).containsExactly(0, 0, 1000, 6000, 6000);
    }

    @Test
    void aCompressedHeaderInflatesNoFurtherThanItDeclaresOrTheLimitAllows() {
        assertThatThrownBy(() -> inspect(join(MEDIA, compressed(plainMovie(), (32 << 20) + 1))))
                .hasMessageContaining("limit of 32 MiB");
        assertThatThrownBy(() -> inspect(join(MEDIA, compressed(new byte[K], 100))))
                .hasMessageContaining("more than the 100 bytes it declares");
    }

    @Property(seed = "1", tries = 500)
    void survivesDamageToACompressedHeader(@ForAll long seed) throws IOException {
        byte[] stored = compressed(edited(), edited().length);

        new MemoryFiles()
                .with("a.mov", join(MemoryFiles.damaged(stored, stored.length, seed), MEDIA))
                .assertInspectedOrRefused();
    }

    private static byte[] compressed(byte[] moov, int declared) throws IOException {
        byte[] deflated = new DeflaterInputStream(new ByteArrayInputStream(moov)).readAllBytes();
        return box("moov", box("cmov", box("dcom", "zlib".getBytes(UTF_8)), box("cmvd", ints(declared), deflated)));
    }

    @Test
    void refusesMoreTracksOrEditsThanItWouldKeep() {
        byte[] tables = join(
                box("stts", ints(0, 0)), box("stsc", ints(0, 0)), box("stsz", ints(0, 0, 0)), box("stco", ints(0, 0)));
        byte[] mdia = box("mdia", box("mdhd", ints(0, 0, 0, 10)), box("minf", box("stbl", tables)));
        byte[][] tracks = IntStream.rangeClosed(0, 5000)
                .mapToObj(id -> box("trak", box("tkhd", ints(0, 0, 0, id)), mdia))
                .toArray(byte[][]::new);
        byte[] edits =
                join(IntStream.range(0, 60_000).mapToObj(n -> ints(1, n, 0)).toArray(byte[][]::new));
        byte[] cut = box("trak", box("tkhd", ints(0, 0, 0, 1)), box("edts", box("elst", ints(0, 60_000), edits)), mdia);

        assertThatThrownBy(() -> inspect(box("moov", tracks))).hasMessageContaining("limit of 5000 tracks");
        assertThatThrownBy(() -> inspect(box("moov", box("mvhd", ints(0, 0, 0, 100)), cut, cut)))
                .hasMessageContaining("limit of 100000 edits");
    }

    @Test
    void refusesAFileThatIsCutOff() {
        byte[] whole = join(MEDIA, plainMovie());

        assertThatThrownBy(() -> inspect(Arrays.copyOf(whole, K)))
                .hasMessageContaining("a.mp4")
                .hasMessageContaining("cut off: its 'mdat' box");
        assertThatThrownBy(() -> inspect(MEDIA)).hasMessageContaining("no 'moov' box");
        assertThatThrownBy(() -> inspect(plainMovie())).hasMessageContaining("lists samples past");
        assertThatThrownBy(() -> inspect("plain words, and no film".getBytes(UTF_8)))
                .hasMessageContainingAll("a.mp4 is neither an MP4 file nor an HLS playlist", "--duration");
    }

    @Test
    @Timeout(10)
    void billionsOfDeclaredSamplesAreRefusedWithoutBeingCounted() {
        byte[] moov = box(
                "moov",
                track(
                        box("stts", ints(0, 1, -1, 0)),
                        box("stsc", ints(0, 1, 1, -1, 1)),
                        box("stsz", ints(0, 1, -1)),
                        box("stco", ints(0, 1, 16))));

        assertThatThrownBy(() -> inspect(join(MEDIA, moov))).hasMessageContaining("lists samples past");
    }

    @Property(seed = "1", tries = 3000)
    void survivesDamage(@ForAll boolean inFragments, @ForAll long seed) throws IOException {
        byte[] whole = inFragments ? fragmented() : join(edited(), MEDIA);

        new MemoryFiles()
                .with("a.mp4", MemoryFiles.damaged(whole, inFragments ? 270 : edited().length, seed))
                .assertInspectedOrRefused();
    }

    private static Inspection inspect(byte[] file) throws IOException {
        return new MemoryFiles().with("a.mp4", file).inspect();
    }

    private static List<Integer> startsOf(Inspection title) {
        return title.tracks().get(0).spans().stream()
                .map(Span::startMillis)
                .filter(start -> start != Span.SETUP)
                .toList();
    }

    @Test
    void aTagAfterTheLastBoxIsPassedOver() throws IOException {
        byte[] tag = Arrays.copyOf("TAGA song".getBytes(StandardCharsets.UTF_8), 128);
        assertThat(new MemoryFiles()
                        .with("a.m4a", join(MEDIA, plainMovie(), tag))
                        .inspect()
                        .durationMillis())
                .isEqualTo(8000);
    }

    @Test
    void aCamcordersStreamThatOpensWithABracketIsNoManifest() throws IOException {
        MemoryFiles files = new MemoryFiles().with("a.MTS", "<abcG");
        assertThat(Inspector.inspect(files, "a.MTS", path -> OptionalLong.of(1000))
                        .durationMillis())
                .isEqualTo(1000);
    }
}
