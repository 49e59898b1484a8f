package dev.headwater.swarm.origin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PieceAddressTest {
    @Property(seed = "1")
    void aPieceHasOneSpellingWithAndWithoutItsEnding(@ForAll @IntRange(max = 999_999_999) int piece) {
        PieceAddress address = new PieceAddress(InfoHash.fromHex("ab".repeat(20)), piece);
        String path = address.path();

        assertThat(PieceAddress.parse(RequestTarget.parse(path))).isEqualTo(address);
        assertThat(address.filePath()).isEqualTo(path + ".bin");
        assertThat(PieceAddress.parse(RequestTarget.parse(address.filePath()))).isEqualTo(address);
        assertThat(List.of(
                        path + "/",
                        path + ".BIN",
                        path + ".bin.bin",
                        path.replace("ab/", "ab/0"),
                        path.replace("ab/", "ab/-"),
                        path.replace("ab", "AB")))
                .allSatisfy(other -> assertThatThrownBy(() -> PieceAddress.parse(RequestTarget.parse(other)))
                        .isInstanceOf(FormatException.class));
    }
}
