package dev.headwater.swarm.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AllowedOriginsTest {
    private final AllowedOrigins allowed = new AllowedOrigins(List.of("https://www.example.com"));

    @ParameterizedTest
    @CsvSource({
        "HTTPS://WWW.Example.com/, https://www.example.com",
        "https://a.example:443, https://a.example",
        "http://localhost:443, http://localhost:443",
        "http://[::1]:80/, http://[::1]"
    })
    void anOriginIsSpelledAsABrowserSendsIt(String written, String sent) {
        assertThat(new AllowedOrigins(List.of(written)).origins()).containsExactly(sent);
    }

    @ParameterizedTest
    @ValueSource(strings = {"*", "null", "www.example.com", "https://www.example.com/player", "https://*.example.com"})
    void whatIsNoOriginIsRefused(String written) {
        assertThatThrownBy(() -> new AllowedOrigins(List.of(written))).hasMessageContaining("is not a site's origin");
    }

    @Property(seed = "1")
    void noOtherSiteIsGivenCredentials(@ForAll String more) {
        Map<String, String> request = Map.of("Origin", "https://www.example.com." + more);

        assertThat(allowed.changesFor(request::get, "Accept-Encoding"))
                .isEqualTo(Map.of("Vary", "Accept-Encoding, Origin"));
        assertThat(AllowedOrigins.NONE.changesFor(request::get, null)).isEmpty();
    }
}
