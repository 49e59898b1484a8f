package dev.headwater.swarm.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFormatsTest {
    @ParameterizedTest
    @CsvSource({
        "TIME, 30s, 30000",
        "TIME, 1.5m, 90000",
        "TIME, 0, 0",
        "TIME, 1h, 3600000",
        "RATE, 4mbit, 500000",
        "RATE, '512 Kbit/s', 64000",
        "SIZE, 2GiB, 2147483648",
        "SIZE, 500MB, 500000000"
    })
    void readsQuantities(Quantity kind, String text, long expected) {
        assertThat(kind.parse(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"TIME, 30", "TIME, -1s", "RATE, 4mb", "RATE, '1,5mbit'", "SIZE, 999999999999999tb", "SIZE, ''"})
    void refusesQuantitiesThatCouldMeanSeveralThings(Quantity kind, String text) {
        assertThatThrownBy(() -> kind.parse(text))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("'" + text + "'");
    }

    @Property(seed = "1")
    void quantitiesSurviveDamage(@ForAll Quantity kind, @ForAll long seed) {
        Samples.assertReadsOrRefuses(
                () -> kind.parse(Samples.damaged(Samples.ascii("12.5ms"), seed).text()));
    }

    @Property(seed = "2")
    void anyBytesSurviveEscaping(@ForAll byte[] raw) {
        Bytes bytes = Bytes.copyOf(raw);

        assertThat(PercentEncoding.encode(bytes)).matches("[A-Za-z0-9._~%-]*");
        assertThat(PercentEncoding.decodeRequested(PercentEncoding.encode(bytes)))
                .isEqualTo(bytes);
        assertThat(Bytes.fromHex(bytes.hex())).isEqualTo(bytes);
    }

    @Test
    void aPercentSignThatStartsNoEscapeStandsForItself() {
        assertThat(PercentEncoding.decodeRequested("100%.ts%4a%4").text()).isEqualTo("100%.tsJ%4");
    }
}
