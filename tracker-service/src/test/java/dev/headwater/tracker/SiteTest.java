package dev.headwater.tracker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.swarm.format.FormatException;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteTest {
    @ParameterizedTest
    @ValueSource(strings = {"10.0.0.0/8", "a=10.0.0.0", "a=10.0.0.256/8", "a=localhost/8", "a=10.0.0.0/33", "a=:::/8"})
    void aMalformedSiteIsRefusedAndQuoted(String text) {
        assertThatThrownBy(() -> Site.parse(text))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(text);
    }

    @Property(seed = "1")
    void anyNetworkIsReadOrRefused(@ForAll @Chars({'0', '1', 'f', ':', '.'}) @StringLength(max = 12) String network) {
        assertThat(Stream.ofNullable(catchThrowable(() -> Site.parse("a=" + network + "/8"))))
                .allMatch(FormatException.class::isInstance);
    }
}
