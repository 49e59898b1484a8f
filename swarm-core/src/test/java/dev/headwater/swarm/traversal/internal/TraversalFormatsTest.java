package dev.headwater.swarm.traversal.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraversalFormatsTest {
    private static final String TRANSACTION = "b7e7a701bc34d686fa87dfae";

    /** The addresses and their masked forms are the test vectors of RFC 5769. */
    @ParameterizedTest
    @CsvSource({
        "c0000201, 0101000c, 002000080001a147e112a643",
        "20010db8123456780011223344556677, 01010018, 002000140002a1470113a9faa5d3f179bc25f4b5bed2b9d9"
    })
    void aStunAnswerHasTheMaskedAddressAndNothingElse(String ip, String head, String attribute) {
        Stun.Binding answer = stun("00010000", "").answer(PeerAddress.ofSocket(Bytes.fromHex(ip), 32_853));

        assertThat(Bytes.adopt(answer.encode().array()).hex()).isEqualTo(head + "2112a442" + TRANSACTION + attribute);
        assertThat(stun(head, attribute)).isEqualTo(answer);
    }

    @Test
    void optionalStunAttributesAreSkippedWithTheirPadding() {
        assertThat(stun("00010008", "8022000161000000").mapped()).isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "00010004, ''",
        "00010004, 80220008",
        "00010008, 0003000400000006",
        "00030000, ''",
        "01010000, ''",
        "0101000c, 002000080002a147e112a643"
    })
    void malformedOrUnsupportedStunIsRefused(String head, String body) {
        assertThatThrownBy(() -> stun(head, body)).isInstanceOf(FormatException.class);
    }

    @Test
    void everyMessageIsReadAsItWasWritten() {
        assertThat(TraversalFuzzer.validMessages())
                .allSatisfy(message -> assertThat(AgentCodec.decode(AgentCodec.encode(message)))
                        .isEqualTo(message));
    }

    @Property(seed = "1", tries = 3000)
    void damagedInputIsRefusedOrReadConsistently(@ForAll long seed) {
        Random random = new Random(seed);
        List<Bytes> valid = TraversalFuzzer.validInputs();
        byte[] input = valid.get(random.nextInt(valid.size())).toArray();
        random.ints(1 + random.nextInt(3), 0, input.length).forEach(at -> input[at] += (byte) (random.nextInt(9) - 4));

        TraversalFuzzer.fuzzerTestOneInput(
                random.nextInt(5) == 0 ? Arrays.copyOf(input, random.nextInt(input.length)) : input);
    }

    private static Stun.Binding stun(String head, String body) {
        return Stun.read(Bytes.fromHex(head + "2112a442" + TRANSACTION + body).buffer());
    }
}
