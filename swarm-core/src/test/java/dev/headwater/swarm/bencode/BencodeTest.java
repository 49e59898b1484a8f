package dev.headwater.swarm.bencode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.List;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BencodeTest {
    @Test
    void writesKeysInTheOrderOfTheirBytes() {
        Dictionary dictionary = Dictionary.builder()
                .put("é", -3)
                .put("spam", List.of(Bencode.text("a"), new Bencode.Int(0)))
                .put("Z", "")
                .build();

        assertThat(dictionary.encode().text()).isEqualTo("d1:Z0:4:spaml1:ai0ee2:éi-3ee");
    }

    @Test
    void takesKeysOutOfOrder() {
        assertThat(Dictionary.decode(Samples.ascii("d1:bi2e1:ai1ee")).number("a", 0, 9))
                .isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "'', ends early",
        "i03e, needless",
        "i-0e, needless",
        "i+1e, 64-bit",
        "ie, 64-bit",
        "i9223372036854775808e, 64-bit",
        "4:abc, does not fit",
        "9999999999:a, does not fit",
        "-1:a, does not fit",
        "li1e, ends early",
        "i1ei2e, bytes follow",
        "d1:ai1e1:ai2ee, repeated",
        "di1e1:ae, 64-bit"
    })
    void refusesWithTheCause(String input, String cause) {
        assertThatThrownBy(() -> Bencode.decode(Samples.ascii(input)))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void refusesDeepNestingWithoutRunningOutOfStack() {
        assertThatThrownBy(() -> Bencode.decode(Samples.ascii("l".repeat(1_000_000))))
                .hasMessageContaining("32 deep");
    }

    @Test
    void refusesADocumentOfAnotherVersion() {
        assertThatThrownBy(() -> Dictionary.versioned(2).build().requireVersion("manifest", 1))
                .hasMessage("the manifest has version 2, and this build reads version 1");
    }

    @Property(seed = "1")
    void readsWhatItWrites(@ForAll("values") Bencode value) {
        assertThat(Bencode.decode(value.encode())).isEqualTo(value);
    }

    @Property(seed = "2")
    void survivesDamage(@ForAll("values") Bencode value, @ForAll long seed) {
        Samples.assertReadsOrRefuses(() -> Bencode.decode(Samples.damaged(value.encode(), seed)));
    }

    @Provide
    Arbitrary<Bencode> values() {
        return nested(3);
    }

    private static Arbitrary<Bencode> nested(int depth) {
        Arbitrary<Bytes> bytes =
                Arbitraries.bytes().array(byte[].class).ofMaxSize(12).map(Bytes::copyOf);
        Arbitrary<Bencode> leaf =
                Arbitraries.oneOf(Arbitraries.longs().map(Bencode.Int::new), bytes.map(Bencode.Text::new));
        if (depth == 0) {
            return leaf;
        }
        Arbitrary<Bencode> inner = nested(depth - 1);
        return Arbitraries.oneOf(
                leaf,
                inner.list().ofMaxSize(4).map(Bencode.Items::new),
                Arbitraries.maps(bytes, inner).ofMaxSize(4).map(map -> new Dictionary(new TreeMap<>(map))));
    }
}
