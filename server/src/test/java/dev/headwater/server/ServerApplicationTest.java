package dev.headwater.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.Manifest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.springframework.test.web.reactive.server.WebTestClient;

class ServerApplicationTest extends RunningServer {
    @Test
    void aPublishedFileIsServedWholeAndByRangeUntilItIsDeleted() {
        publish("ranges", false);
        byte[] film = filmOf("ranges");

        // The first request opens the title in FileRoute. The second finds it open, and takes the fast path.
        assertThat(bytes(get("/titles/ranges/film.webm", 200))).isEqualTo(film);
        assertThat(bytes(get("/titles/ranges/film.webm", 206, "Range", "bytes=65000-69999")
                        .expectHeader()
                        .valueEquals("Content-Range", "bytes 65000-69999/200000")))
                .isEqualTo(Arrays.copyOfRange(film, 65_000, 70_000));
        get("/titles/ranges/film.webm", 416, "Range", "bytes=200000-");
        get("/titles/ranges/", 302).expectHeader().valueMatches("Location", ".*film\\.webm");

        admin.delete().uri("/api/v1/titles/ranges").exchange().expectStatus().isNoContent();
        assertProblem(get("/titles/ranges/film.webm", 404), "no title has the id 'ranges'");
    }

    @Test
    void aTextFileVariesByEncodingOnBothPathsAndMediaDoesNot() throws IOException {
        publish("text", false);

        byte[] gzipped = bytes(get("/titles/text/film.vtt", 200, "Accept-Encoding", "gzip")
                .expectHeader()
                .valueEquals("Vary", "Accept-Encoding")
                .expectHeader()
                .valueEquals("Content-Encoding", "gzip"));
        byte[] plain = bytes(get("/titles/text/film.vtt", 200).expectHeader().valueEquals("Vary", "Accept-Encoding"));

        assertThat(new GZIPInputStream(new ByteArrayInputStream(gzipped))).hasBinaryContent(SUBTITLES);
        assertThat(plain).isEqualTo(SUBTITLES);
        get("/titles/text/film.webm", 200, "Accept-Encoding", "gzip")
                .expectHeader()
                .doesNotExist("Vary");
    }

    @Test
    void aPeerIsGrantedAPieceThatExists() {
        String pieces =
                "/swarm/v1/pieces/" + publish("pieces", false).get("infoHash").asString();
        String query = "?reason=deadline&left=500&peer=" + "p".repeat(20) + "&standing=playing&half=0";
        Manifest manifest = Briefing.decode(Bytes.adopt(bytes(get("/swarm/v1/titles/pieces", 200))))
                .manifest();
        int first = manifest.layout().pieceAt(manifest.indexOf("film.webm"), 0);

        assertThat(bytes(get(pieces + "/" + first + query, 200))).isEqualTo(Arrays.copyOf(filmOf("pieces"), 65_536));
        assertProblem(get(pieces + "/99" + query, 404), "no published title has that piece");
        assertProblem(
                get("/swarm/v1/pieces/" + "0".repeat(40) + "/0" + query, 404), "no published title has that piece");
        assertProblem(get(pieces + "/0?left=1", 400), "reason");
    }

    @Test
    void everyRouteToAPrivateTitleNeedsItsOwnToken() {
        String infoHash = publish("private", true).get("infoHash").asString();
        publish("other", true);
        String own = "/t/" + tokenFor("private");
        String foreign = "/t/" + tokenFor("other");

        for (String path : List.of(
                "/titles/private/film.webm",
                "/swarm/v1/titles/private",
                "/swarm/v1/pieces/" + infoHash + "/0?reason=deadline&left=500",
                "/swarm/v1/tickets/private?peer=" + "ab".repeat(20),
                "/torrents/private.torrent",
                "/watch/private")) {
            get(own + path, 200).expectHeader().valueMatches("Cache-Control", "private.*|no-store");
            assertProblem(get(path, 401), "token");
            assertProblem(get(foreign + path, 403), "the token is for another title");
        }
        get(own + "/swarm/v1/content/" + infoHash + "/0", 401);
        assertProblem(get("/api/v1/titles/private", 404), "no title has the id 'private'");
        admin.get().uri("/api/v1/titles/private").exchange().expectStatus().isOk();
    }

    @Test
    void wrongRequestsAreAnsweredWithProblemsThatNameTheCause() {
        publish("errors", false);

        assertProblem(get("/titles/errors/absent.ts", 404), "absent.ts");
        assertProblem(get("/swarm/v1/tickets/errors?peer=" + "ab".repeat(20), 404), "needs no ticket");
        assertProblem(get("/assets/absent.js", 404), "no script or style has that name");
        assertProblem(get("/api/v1/titles?limit=0", 400), "'limit' must be from 1 to 1000");
        viewer.post().uri("/titles/errors/film.webm").exchange().expectStatus().isEqualTo(405);
        assertProblem(
                viewer.delete()
                        .uri("/api/v1/titles/errors")
                        .exchange()
                        .expectStatus()
                        .isUnauthorized(),
                "admin token");
        assertProblem(
                admin.put()
                        .uri("/api/v1/titles/errors?entry=film.webm&durationSeconds=10")
                        .bodyValue(archiveOf("different"))
                        .exchange()
                        .expectStatus()
                        .isEqualTo(409),
                "is taken by other content");
    }

    @Test
    void thePagesAndTheManagementEndpointsAreServed() {
        publish("pages", false);

        assertThat(new String(bytes(get("/watch/pages", 200)), UTF_8)).contains("../titles/pages/film.webm");
        get("/", 200).expectHeader().contentTypeCompatibleWith("text/html");
        get("/assets/watch.js", 200, "Accept-Encoding", "gzip").expectHeader().valueEquals("Content-Encoding", "gzip");
        assertThat(json(get("/health", 200)).get("status").asString()).isEqualTo("UP");
        assertThat(new String(bytes(get("/metrics", 200)), UTF_8)).containsPattern("(?m)^headwater_titles [1-9]");
    }

    private String tokenFor(String id) {
        return json(admin.post().uri("/api/v1/titles/{id}/tokens", id).exchange())
                .get("token")
                .asString();
    }

    private WebTestClient.ResponseSpec get(String target, int status) {
        return get(target, status, "Accept", "*/*");
    }

    private WebTestClient.ResponseSpec get(String target, int status, String header, String value) {
        return viewer.get()
                .uri(target)
                .header(header, value)
                .exchange()
                .expectStatus()
                .isEqualTo(status);
    }

    private static void assertProblem(WebTestClient.ResponseSpec response, String detail) {
        response.expectHeader().contentTypeCompatibleWith("application/problem+json");
        assertThat(json(response).get("detail").asString()).contains(detail);
    }
}
