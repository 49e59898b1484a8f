package dev.headwater.server.media.internal.format;

import static dev.headwater.server.media.internal.mp4.Boxes.box;
import static dev.headwater.server.media.internal.mp4.Boxes.ints;
import static dev.headwater.server.media.internal.mp4.Boxes.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.MemoryFiles;
import dev.headwater.server.media.Inspection.Span;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** DASH representations that are one file each, timed by the file's own index. */
class FileIndexTest {
    private static final String MANIFEST = """
        <MPD mediaPresentationDuration="PT5S"><Period><AdaptationSet><Representation id="r">
        <BaseURL>track</BaseURL><SegmentBase indexRange="0-7"/>
        </Representation></AdaptationSet></Period></MPD>""";

    /** Parts of 100 and 200 bytes that last 3 and 2 s, from byte 64. */
    private static final byte[] MP4 = join(
            box("ftyp"), box("sidx", ints(0, 1, 10, 0, 0, 2, 100, 30, 0, 200, 20, 0)),
            box("mdat", new byte[92]), box("mdat", new byte[192]));

    /** A tick is 2 ms. The segment's content starts at byte 10, and its clusters 40 and 60 bytes into that. */
    private static final byte[] WEBM = Arrays.copyOf(
            HexFormat.of()
                    .parseHex("1a45dfa380" + "18538067ff" + "1549a96687" + "2ad7b1831e8480" + "1c53bb6b95"
                            + "bb88b38100b783f18128" + "bb89b38205dcb783f1813c"),
            100);

    @Test
    void anMp4IsTimedByItsSidx() throws IOException {
        assertThat(spansOf(MP4))
                .containsExactly(
                        new Span("track", 0, 8, Span.SETUP),
                        new Span("track", 64, 100, 0),
                        new Span("track", 164, 200, 3000));
    }

    @Test
    void aWebmIsTimedByItsCues() throws IOException {
        assertThat(spansOf(WEBM))
                .containsExactly(
                        new Span("track", 0, 8, Span.SETUP),
                        new Span("track", 50, 20, 0),
                        new Span("track", 70, 30, 3000));
    }

    @Test
    void withoutAnIndexTheTimelineIsEvenAndSaysSo() throws IOException {
        assertThat(titleOf(box("mdat", new byte[9])).inspect().warnings())
                .singleElement()
                .asString()
                .contains("track has no index", "even timeline");
    }

    @Test
    void aFileThatIsCutOffIsRefusedEvenBetweenTwoBoxes() {
        assertThatThrownBy(() -> spansOf(Arrays.copyOf(MP4, 164)))
                .hasMessageContainingAll("m.mpd, line 2", "has 164 bytes");
        assertThatThrownBy(() -> spansOf(Arrays.copyOf(WEBM, 60))).hasMessageContainingAll("m.mpd, line 2", "cut off");
    }

    @Test
    void refusesAnIndexOfTooManyParts() {
        byte[] sidx = box("sidx", ints(0, 1, 10, 0, 0, 65_535), new byte[12 * 65_535]);
        ByteBuffer webm = ByteBuffer.allocate(20 + 10 * 250_001)
                .put(HexFormat.of().parseHex("1a45dfa380" + "18538067ff" + "1c53bb6b0400"))
                .putInt(10 * 250_001);
        for (int position = 0; webm.hasRemaining(); position++) {
            webm.put(HexFormat.of().parseHex("bb88b786f184")).putInt(position);
        }

        assertThatThrownBy(() -> spansOf(join(sidx, sidx, sidx, sidx))).hasMessageContaining("250000 subsegments");
        assertThatThrownBy(() -> spansOf(webm.array())).hasMessageContaining("250000 clusters");
    }

    @Test
    void refusesToReadOneIndexAgainWithoutEnd() {
        String representation = "<Representation><BaseURL>track</BaseURL></Representation>";
        MemoryFiles title = titleOf(box("sidx", ints(0, 1, 10, 0, 0, 0), new byte[1 << 20]))
                .with("m.mpd", MANIFEST.replace("</AdaptationSet>", representation.repeat(300) + "</AdaptationSet>"));

        assertThatThrownBy(title::inspect).hasMessageContaining("may repeat 250000000 bytes of its index");
    }

    @Property(seed = "1", tries = 1500)
    void survivesDamage(@ForAll boolean isWebm, @ForAll long seed) throws IOException {
        titleOf(MemoryFiles.damaged(isWebm ? WEBM : MP4, 72, seed)).assertInspectedOrRefused();
    }

    private static MemoryFiles titleOf(byte[] track) {
        return new MemoryFiles().with("m.mpd", MANIFEST).with("track", track);
    }

    private static List<Span> spansOf(byte[] track) throws IOException {
        return titleOf(track).inspect().tracks().get(0).spans();
    }
}
