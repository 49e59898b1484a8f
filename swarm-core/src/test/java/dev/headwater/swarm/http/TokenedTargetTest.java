package dev.headwater.swarm.http;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenedTargetTest {

    @Property(seed = "1", tries = 500)
    void anyTokenComesBackFromAPathAndAQueryAndLeavesTheRestAlone(
            @ForAll @Chars({'a', '/', '?', '%', '&', '+', ' ', 'é', '.'}) @StringLength(min = 1, max = 9) String text) {
        ViewerToken token = new ViewerToken(text);

        assertThat(TokenedTarget.parse(ViewerToken.prefixOf(token) + "/titles/a/b?c=/"))
                .isEqualTo(new TokenedTarget(token, "/titles/a/b?c=/"));
        assertThat(ViewerToken.inQuery(RequestTarget.parse(ViewerToken.addTo("/announce?a=1", token))))
                .isEqualTo(token);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/titles/t/a", "/t/", "/t//titles/a", "/t/abc", "/t/a?b=/titles/c"})
    void aTargetWithoutAWholeTokenPrefixHasNoToken(String target) {
        assertThat(TokenedTarget.parse(target)).isEqualTo(new TokenedTarget(null, target));
    }
}
