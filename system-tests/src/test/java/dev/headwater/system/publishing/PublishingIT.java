package dev.headwater.system.publishing;

import static dev.headwater.system.rig.Media.tar;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.ResourceLock;
import tools.jackson.databind.JsonNode;

/** Tests publishing, listing and deleting titles, through the commands and through the API. */
@ResourceLock(Origins.EXCLUSIVE)
class PublishingIT {
    private final URI origin = Origins.exclusive().url();
    private final String id = Origins.freshId();

    @Test
    void aTitleIsPublishedListedShownAndDeleted() throws IOException {
        Path folder = Media.noise(3, 100_000);
        long bytes = Media.filesOf(folder).stream()
                .mapToLong(file -> file.toFile().length())
                .sum();
        List<String> storedBefore = Origins.storedFolders();

        JsonNode title = Http.json(publish(folder, "--json").succeeded().output());

        assertThat(List.of(
                        title.get("id").asString(),
                        title.get("entry").asString(),
                        title.get("bytes").asLong(),
                        title.get("durationSeconds").asDouble()))
                .containsExactly(id, "index.m3u8", bytes, 6.0);
        Bytes info = Dictionary.decode(Bytes.adopt(
                        Http.get(origin + "/torrents/" + id + ".torrent").body()))
                .dictionary("info")
                .encode();
        assertThat(title.get("infoHash").asString())
                .isEqualTo(HexFormat.of().formatHex(Hashes.digest("SHA-1").digest(info.toArray())));
        Media.assertReadsBack(origin, id, folder);
        assertThat(command("list").succeeded().output()).containsPattern(id + " +0:06 +300.1 kB +0 ");
        assertThat(command("show", id).succeeded().output()).contains(origin + "/titles/" + id + "/index.m3u8");

        command("delete", id).succeeded();

        assertThat(Http.get(origin + "/titles/" + id + "/index.m3u8").statusCode())
                .isEqualTo(404);
        assertThat(Origins.storedFolders()).hasSameElementsAs(storedBefore);
        command("show", id).failedSaying("no title has the id '" + id + "'");
    }

    @Test
    void theSameContentChangesNothingAndOtherContentIsRefused() throws IOException {
        Path folder = Media.noise(2, 1000);
        TitleView first = Origins.publish(origin, id, folder);
        List<String> stored = Origins.storedFolders();

        assertThat(publish(folder.resolve("index.m3u8")).succeeded().output()).contains("already published");
        publish(Media.noise(2, 1000)).failedSaying("'" + id + "' is taken by other content");

        assertThat(Origins.publish(origin, id, folder)).isEqualTo(first);
        assertThat(Origins.storedFolders()).hasSameElementsAs(stored);
        Media.assertReadsBack(origin, id, folder);
    }

    @Test
    void badInputGetsOneLineAndLeavesNothing() throws IOException {
        List<String> stored = Origins.storedFolders();
        Path good = Media.noise(2, 1000);
        Path incomplete = Media.noise(2, 1000);
        Files.delete(incomplete.resolve("s001.ts"));

        publish(Files.writeString(TempFiles.folder().resolve("notes.txt"), "not a film"))
                .failedSaying("notes.txt is neither an MP4 file nor an HLS playlist");
        publish(good.resolve("nowhere")).failedSaying("nowhere: no such file or folder");
        publish(TempFiles.folder()).failedSaying("found no HLS playlist");
        publish(incomplete).failedSaying("index.m3u8, line 5: names s001.ts, which is absent");
        publish(good, "--admin-token", "wrong").failedSaying("refused the admin token");

        assertThat(Http.get(origin + "/api/v1/titles/" + id).statusCode()).isEqualTo(404);
        assertThat(Origins.storedFolders()).hasSameElementsAs(stored);
    }

    @Test
    void aTakenPortAndAnUnreachableServerEachGetOneLine() throws IOException {
        try (Socket reserved = new Socket()) {
            reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            String nobody = "http://127.0.0.1:" + reserved.getLocalPort();

            Program.headwater("publish", Media.noise(1, 10), "--id", id, "--server", nobody)
                    .finish()
                    .failedSaying("cannot reach " + nobody);
            Program.headwater("agent", "--listen", "0", "--cache", TempFiles.folder(), "--server", nobody)
                    .finish()
                    .failedSaying("cannot reach " + nobody);
            Program.headwater(
                            "tracker",
                            "--port",
                            0,
                            "--jdbc-url",
                            "jdbc:postgresql://127.0.0.1:" + reserved.getLocalPort() + "/x")
                    .finish()
                    .failedSaying("cannot use the database");
        }
        String taken = "cannot listen on port " + origin.getPort();
        Program.headwater("up", "--data", TempFiles.folder(), "--port", origin.getPort())
                .finish()
                .failedSaying(taken);
        command("agent", "--listen", origin.getPort(), "--cache", TempFiles.folder())
                .failedSaying(taken);
        command("agent", "--listen", 0, "--peer-port", origin.getPort(), "--cache", TempFiles.folder())
                .failedSaying(taken);
    }

    @Test
    void theApiTakesWhatTarMakesAndChecksItForItself() throws IOException {
        Path folder = Media.noise(2, 70_000);
        byte[] whole = tar(folder);
        Files.delete(folder.resolve("s001.ts"));
        List<String> stored = Origins.storedFolders();

        assertThat(put(whole, "wrong").statusCode()).isEqualTo(401);
        assertThat(Http.send("DELETE", origin + "/api/v1/titles/" + id, new byte[0])
                        .statusCode())
                .isEqualTo(401);
        HttpResponse<byte[]> refused = put(tar(folder), Program.TOKEN);
        assertThat(refused.headers().firstValue("Content-Type")).contains("application/problem+json");
        assertThat(Http.json(refused).get("detail").asString())
                .isEqualTo("index.m3u8, line 5: names s001.ts, which is absent");
        assertThat(Origins.storedFolders()).hasSameElementsAs(stored);

        assertThat(Stream.generate(() -> put(whole, Program.TOKEN).statusCode()).limit(2))
                .containsExactly(201, 200);
    }

    @Test
    void aMisspeltPrivateFlagIsRefusedAndOtherUnknownNamesAreWarnedOf() throws IOException {
        Path folder = Media.noise(1, 10);
        byte[] whole = tar(folder);
        String playlist = Files.readString(folder.resolve("index.m3u8"));
        String upload = "{\"id\":\"" + id + "\",%s,\"files\":[{\"path\":\"index.m3u8\",\"bytes\":" + playlist.length()
                + "},{\"path\":\"s000.ts\",\"bytes\":10,\"mode\":[1]}]}";
        Function<String, byte[]> declaration = field -> upload.formatted(field).getBytes(UTF_8);

        assertThat(List.of(
                        send("PUT", "titles/" + id + "?privat=true", whole),
                        send("PUT", "titles/" + id + "?private", whole),
                        send("POST", "uploads", declaration.apply("\"isPrivate\":true")),
                        send("POST", "uploads?private=true", declaration.apply("\"entry\":null"))))
                .allSatisfy(refusal -> assertThat(refusal.toString()).contains("400", "would leave the title public"));
        assertThat(Http.get(origin + "/api/v1/titles/" + id).statusCode()).isEqualTo(404);

        JsonNode granted = send("POST", "uploads", declaration.apply("\"isPrivate\":false"));
        JsonNode published = send(
                "PUT",
                "uploads/" + granted.get("ticket").asString() + "?offset=0&x=1",
                (playlist + "0123456789").getBytes(UTF_8));
        assertThat(granted.get("warnings").toString()).contains("'isPrivate'", "'mode'");
        assertThat(published.get("warnings").toString()).contains("'isPrivate'", "'mode'", "'x'");
        assertThat(send("PUT", "titles/" + id + "-2?colour=red", whole)
                        .get("warnings")
                        .values())
                .extracting(JsonNode::asString)
                .containsExactly("the parameter 'colour' is not known, and was passed over");
    }

    @Test
    void anUploadThatBreaksOffLeavesNoHalfTitle() throws IOException {
        byte[] whole = tar(Media.noise(2, 70_000));
        List<String> stored = Origins.storedFolders();

        try (Socket socket = new Socket(origin.getHost(), origin.getPort())) {
            // All of the archive is sent, and only the request is left unfinished.
            String head = "PUT /api/v1/titles/%s HTTP/1.1\r\nHost: x\r\n"
                    + "Authorization: Bearer %s\r\nContent-Length: %d\r\n\r\n";
            socket.getOutputStream()
                    .write(head.formatted(id, Program.TOKEN, whole.length + 1).getBytes(UTF_8));
            socket.getOutputStream().write(whole);
            await().until(() -> Origins.storedFolders().size() > stored.size());
        }

        await().untilAsserted(() -> assertThat(Origins.storedFolders()).hasSameElementsAs(stored));
        assertThat(Http.get(origin + "/api/v1/titles/" + id).statusCode()).isEqualTo(404);
    }

    @Test
    void ofRivalsForOneIdExactlyOneWins() throws IOException {
        List<byte[]> rivals = List.of(tar(Media.noise(1, 10)), tar(Media.noise(1, 10)), tar(Media.noise(1, 10)));
        int stored = Origins.storedFolders().size();

        List<CompletableFuture<Integer>> statuses = rivals.stream()
                .map(rival -> CompletableFuture.supplyAsync(
                        () -> put(rival, Program.TOKEN).statusCode(), task -> new Thread(task).start()))
                .toList();

        assertThat(statuses.stream().map(CompletableFuture::join)).containsExactlyInAnyOrder(201, 409, 409);
        assertThat(Origins.storedFolders()).hasSize(stored + 1);
    }

    @Test
    void theCatalogComesInPagesAndAsTheOpenApiDocumentSays() throws IOException {
        JsonNode published = Http.json(put(tar(Media.noise(1, 10)), Program.TOKEN));
        Origins.publish(origin, id + ".next", Media.noise(1, 10));
        Origins.publish(origin, id + ".over", Media.noise(1, 10));
        JsonNode schemas = Http.json(Http.get(origin + "/api/v1/openapi.json")).at("/components/schemas");

        JsonNode page = Http.json(Http.get(origin + "/api/v1/titles?limit=1&after=" + id));

        assertThat(page.get("titles").values())
                .extracting(title -> title.get("id").asString())
                .containsExactly(id + ".next");
        assertThat(page.get("next").asString()).isEqualTo(id + ".next");
        assertThat(page.propertyNames())
                .hasSameElementsAs(schemas.at("/Page/properties").propertyNames());
        assertThat(published.propertyNames())
                .hasSameElementsAs(schemas.at("/Title/properties").propertyNames());
        for (String bad : List.of(
                "/api/v1/titles?limit=0", "/api/v1/titles?limit=x", "/api/v1/titles/a%20b", "/api/v1/nothing")) {
            assertThat(Http.get(origin + bad).headers().firstValue("Content-Type"))
                    .as(bad)
                    .contains("application/problem+json");
        }
    }

    private Program.Result publish(Path path, Object... more) {
        return command(Stream.concat(Stream.of("publish", path, "--id", id), Stream.of(more))
                .toArray());
    }

    private Program.Result command(Object... arguments) {
        return Program.headwater(Stream.concat(Stream.of(arguments), Stream.of("--server", origin))
                        .toArray())
                .finish();
    }

    private JsonNode send(String method, String route, byte[] body) {
        return Http.json(
                Http.send(method, origin + "/api/v1/" + route, body, "Authorization", "Bearer " + Program.TOKEN));
    }

    private HttpResponse<byte[]> put(byte[] archive, String token) {
        return Http.send("PUT", origin + "/api/v1/titles/" + id, archive, "Authorization", "Bearer " + token);
    }
}
