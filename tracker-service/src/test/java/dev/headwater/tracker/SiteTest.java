package dev.headwater.tracker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteTest {
    private static final List<Site> SITES = Stream.of("campus=10.0.0.0/9", " lab = 10.2.0.7/16", "campus=2001:db8::/32")
            .map(Site::parse)
            .toList();

    @ParameterizedTest
    @CsvSource({
        "10.1.1.1, 10.127.9.9, true",
        "10.1.1.1, 10.128.9.9, false",
        "10.1.1.1, 10.2.1.1, false",
        "10.2.0.1, 10.2.200.1, true",
        "10.1.1.1, 2001:db8:5::1, true",
        "192.0.2.1, 192.0.2.200, true",
        "192.0.2.1, 192.0.3.1, false",
        "fd00:1:2:3::1, fd00:1:2:4::1, true",
        "fd00:1:2::1, fd00:1:3::1, false"
    })
    void theNarrowestNamedNetworkDecidesAndElseTheSubnet(String one, String other, boolean together)
            throws UnknownHostException {
        assertThat(keyOf(one).equals(keyOf(other))).isEqualTo(together);
    }

    @ParameterizedTest
    @ValueSource(strings = {"10.0.0.0/8", "a=10.0.0.0", "a=10.0.0.256/8", "a=localhost/8", "a=10.0.0.0/33", "a=:::/8"})
    void anythingElseIsRefusedByName(String text) {
        assertThatThrownBy(() -> Site.parse(text))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(text);
    }

    @Property(seed = "1")
    void anyNetworkIsReadOrRefused(@ForAll @Chars({'0', '1', 'f', ':', '.'}) @StringLength(max = 12) String network) {
        assertThat(Stream.ofNullable(catchThrowable(() -> Site.parse("a=" + network + "/8"))))
                .allMatch(FormatException.class::isInstance);
    }

    private static String keyOf(String address) throws UnknownHostException {
        return Site.keyOf(Bytes.adopt(InetAddress.getByName(address).getAddress()), SITES);
    }
}
