package dev.headwater.swarm.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.TitleId;
import java.net.URI;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
        String published = TitlePath.normalize(Bytes.utf8(path).text());
        // No file's path has these.
        Assume.that(!published.contains("\\") && !("/" + published).contains("//"));
        TitlePath address = new TitlePath(new TitleId("film"), published);

        assertThat(TitlePath.parse(address.encoded())).contains(address);
    }

    @ParameterizedTest
    @ValueSource(strings = {"v//s0.ts", "v\\s0.ts", "v%5Cs0.ts", "/v///s0.ts", "v/%5c/s0.ts"})
    void aRunOfSlashesOrABackslashIsOneSlash(String asked) {
        assertThat(TitlePath.parse("/titles/film/" + asked)).contains(new TitlePath(new TitleId("film"), "v/s0.ts"));
    }

    @ParameterizedTest
    @CsvSource({
        "'', /titles/film/",
        "'', /titles/film",
        "'', /titles/film/?a=/b/",
        "abc, /t/abc/titles/film/",
        "abc, /t/abc/titles/film"
    })
    void aRedirectToTheEntryKeepsAProxysPath(String token, String asked) {
        String location = new TitlePath(new TitleId("film"), "a:b/index.m3u8")
                .redirectHeaders(token.isEmpty() ? null : new ViewerToken(token), RequestTarget.parse(asked))
                .get("Location");

        assertThat(URI.create("https://example.com/video" + asked).resolve(location))
                .hasToString("https://example.com/video" + (token.isEmpty() ? "" : "/t/abc")
                        + "/titles/film/a%3Ab/index.m3u8");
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
