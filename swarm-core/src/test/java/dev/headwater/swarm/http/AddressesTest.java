package dev.headwater.swarm.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.TitleId;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
    @Test
    void aPathKeepsItsPlusAndLosesItsQuery() {
        assertThat(TitlePath.parse("/titles/film/a+b%20c/e%CC%81.ts?token=1"))
                .contains(new TitlePath(new TitleId("film"), "a+b c/\u00e9.ts"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/titles/", "/titles/../x", "/titles/a%20b/x", "/other/film/x"})
    void otherTargetsNameNoTitle(String target) {
        assertThat(TitlePath.parse(target)).isEmpty();
    }

    @Property(seed = "1")
    void anyPathSurvivesItsUrl(@ForAll String path) {
        TitlePath address = new TitlePath(
                new TitleId("film"), TitlePath.normalize(Bytes.utf8(path).text()));

        assertThat(TitlePath.parse(address.encoded())).contains(address);
    }

    @Test
    void aQueryGivesEveryValueOfExactlyThatName() {
        RequestTarget target = RequestTarget.parse("/scrape?xa=0&a=1&ab=2&a&a=%FF+&");

        assertThat(target.values("a")).containsExactly(Samples.ascii("1"), Samples.ascii("\u00ff "));
    }

    @Test
    void aProblemKeepsItsDetailInsideTheString() {
        assertThat(Problem.notFound("a\"\\\n").body().text())
                .isEqualTo("{\"status\":404,\"title\":\"Not Found\",\"detail\":\"a\\u0022\\u005c\\u000a\"}");
    }
}
