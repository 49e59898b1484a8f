package dev.headwater.swarm.tracker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeerAddressTest {
    private static final PeerId TAB = new PeerId(Bytes.fromHex("74".repeat(20)));

    static Stream<Arguments> endpoints() {
        return Stream.of(
                Arguments.of(new Endpoint.Socket(Bytes.fromHex("0a000001"), 6881), "04", "0a0000011ae1"),
                Arguments.of(
                        new Endpoint.Socket(Bytes.fromHex("20".repeat(16)), 65_535), "10", "20".repeat(16) + "ffff"),
                Arguments.of(new Endpoint.Tab(TAB), "14", "74".repeat(20) + "0001"));
    }

    @ParameterizedTest
    @MethodSource("endpoints")
    void everyKindOfEndpointHasFixedBytesAndIsReadBackFromThem(Endpoint endpoint, String prefix, String compact) {
        PeerAddress address = PeerAddress.of(endpoint);
        ByteBuffer record = Bytes.fromHex(prefix + compact + "ee").buffer();

        assertThat(address.toCompact().hex()).isEqualTo(compact);
        assertThat(address.toLengthPrefixed().hex()).isEqualTo(prefix + compact);
        assertThat(PeerAddress.fromCompact(Bytes.fromHex(compact)).endpoint()).isEqualTo(endpoint);
        assertThat(PeerAddress.readLengthPrefixed(record)).isEqualTo(address);
        assertThat(record.remaining()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "04", "040a000001", "050a000001011ae1", "001ae1"})
    void anAddressThatIsCutOffOrOfNoKnownKindIsRefused(String hex) {
        assertThatExceptionOfType(FormatException.class).isThrownBy(() -> PeerAddress.fromCompact(Bytes.fromHex(hex)));
        assertThatExceptionOfType(FormatException.class)
                .isThrownBy(
                        () -> PeerAddress.readLengthPrefixed(Bytes.fromHex(hex).buffer()));
    }

    @Test
    void aSocketAndATabCannotPassForEachOther() {
        PeerAddress socket = PeerAddress.ofSocket(Bytes.fromHex("0a000001"), 1);

        assertThatExceptionOfType(FormatException.class).isThrownBy(socket::tabId);
        assertThatExceptionOfType(FormatException.class).isThrownBy(() -> PeerAddress.ofSocket(TAB.bytes(), 1));
    }
}
