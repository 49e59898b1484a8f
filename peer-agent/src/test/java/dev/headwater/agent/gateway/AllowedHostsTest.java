package dev.headwater.agent.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllowedHostsTest {

    @ParameterizedTest
    @CsvSource({
        "localhost:8090, true",
        "LOCALHOST., true",
        "192.168.1.2:80, true",
        "[::1]:8090, true",
        "[::1], true",
        "tv.home:1, true",
        "localhost.evil.example, false",
        "127.0.0.1.evil.example, false",
        "'', false"
    })
    void onlyAddressesLocalhostAndTheNamesGivenAreAnswered(String host, boolean allowed) {
        assertThat(new AllowedHosts(List.of("TV.home")).allows(host)).isEqualTo(allowed);
    }
}
