package dev.headwater.tracker.internal.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.tracker.Site;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SiteLocatorTest {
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
    void theNarrowestNamedNetworkDecidesAndOtherwiseTheSubnet(String one, String other, boolean together)
            throws UnknownHostException {
        assertThat(keyOf(one).equals(keyOf(other))).isEqualTo(together);
    }

    private static String keyOf(String address) throws UnknownHostException {
        return new SiteLocator(SITES).keyOf(InetAddress.getByName(address));
    }
}
