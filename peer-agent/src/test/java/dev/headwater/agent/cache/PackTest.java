package dev.headwater.agent.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class PackTest {
    private static final String INFO_HASH = "ab".repeat(20);

    @Test
    void writesTheDocumentedHeader() {
        Pack pack = Pack.empty("a", INFO_HASH);

        byte[] file = fill(pack, List.of(3, 5));

        assertThat(Bytes.adopt(file).slice(0, 28).hex())
                .isEqualTo(Bytes.utf8("hwpack1\n").hex() + "0000000000000003" + "0000000700000005" + "00000000");
        assertThat(file).hasSize(4096 + 8);
    }

    @Property(seed = "1")
    void aFileThatIsCutOffKeepsItsWholePieces(
            @ForAll @Size(min = 1, max = 40) List<@IntRange(min = 1, max = 900) Integer> lengths,
            @ForAll @IntRange(max = 5_000) int cut) {
        Pack written = Pack.empty("a", INFO_HASH);
        byte[] file = fill(written, lengths);
        int left = Math.max(0, file.length - cut);

        Pack read = read(Arrays.copyOf(file, left));

        assertThat(read.locations())
                .usingRecursiveFieldByFieldElementComparatorIgnoringFields("pack")
                .isEqualTo(written.locations().stream()
                        .filter(location -> location.offset() + location.length() <= left)
                        .toList());
    }

    @Property(seed = "2")
    void aCorruptHeaderNamesNoBytesBeyondTheFile(@ForAll @IntRange(max = 60) int position, @ForAll byte value) {
        byte[] file = fill(Pack.empty("a", INFO_HASH), List.of(300, 200, 100, 400, 500));
        boolean isOtherFormat = position < 8 && file[position] != value;
        file[position] = value;

        List<Pack.Location> locations = read(file).locations();

        assertThat(locations)
                .allMatch(location ->
                        location.piece() >= 0 && location.length() > 0 && location.offset() >= Pack.HEADER_BYTES)
                .allMatch(location -> location.offset() + location.length() <= file.length)
                .hasSizeGreaterThanOrEqualTo(isOtherFormat ? 0 : Math.min(5, Math.max(0, position / 8 - 1)));
        assertThat(isOtherFormat && !locations.isEmpty()).isFalse();
    }

    private static Pack read(byte[] file) {
        return Pack.read(
                "a", INFO_HASH, ByteBuffer.wrap(file, 0, Math.min(file.length, Pack.HEADER_BYTES)), file.length);
    }

    private static byte[] fill(Pack pack, List<Integer> lengths) {
        ByteBuffer file = ByteBuffer.allocate(1 << 16);
        for (int length : lengths) {
            pack.add(7 * pack.locations().size(), length);
            pack.writesForLast(Bytes.adopt(new byte[length]))
                    .forEach(part -> file.position((int) part.position()).put(part.content()));
        }
        return Arrays.copyOf(file.array(), (int) pack.length());
    }
}
