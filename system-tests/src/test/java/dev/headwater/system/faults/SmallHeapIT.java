package dev.headwater.system.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;

/** Sends titles of the largest allowed sizes, all at once, to a server that has little memory. */
class SmallHeapIT {
    @Test
    void theLargestManifestsAndPlaylistsArePublishedAtTheSameTime() throws IOException {
        byte[] timeline = title(
                "m.mpd",
                manifest("<SegmentTemplate media='a' timescale='10'><SegmentTimeline>"
                        + "<S d='1' r='0'/>".repeat(999_000) + "</SegmentTimeline></SegmentTemplate>"));
        List<byte[]> titles = List.of(
                title("m.mpd", manifest("<SegmentTemplate media='a'/>" + "<a b='c' d='e'/>".repeat(999_990))),
                title("i.m3u8", "#EXTM3U\n" + "#EXTINF:1\na\n".repeat(499_000) + "#EXT-X-ENDLIST\n"),
                timeline,
                timeline,
                timeline);
        Map<String, String> environment = Map.of("HEADWATER_ADMIN_TOKEN", Program.TOKEN, "JAVA_OPTS", "-Xmx256m");

        try (Program origin = Program.headwaterWith(environment, "up", "--data", TempFiles.folder(), "--port", 0)) {
            List<CompletableFuture<Integer>> statuses = new ArrayList<>();
            for (byte[] archive : titles) {
                String url = origin.url() + "/api/v1/titles/title-" + statuses.size();
                statuses.add(CompletableFuture.supplyAsync(
                        () -> Http.send("PUT", url, archive, "Authorization", "Bearer " + Program.TOKEN)
                                .statusCode(),
                        task -> new Thread(task).start()));
            }

            assertThat(statuses.stream().map(CompletableFuture::join)).containsOnly(201);
            assertThat(Http.text(origin.url() + "/titles/title-0/a")).isEqualTo("segment");
            assertManyFilesAreListed(origin.url());
            assertThat(origin.errors()).doesNotContain("OutOfMemoryError");
        }
    }

    /** Publishes a title of 100,000 files, and fetches its torrent and its briefing, each of which lists every file. */
    private static void assertManyFilesAreListed(URI origin) throws IOException {
        Map<String, String> files =
                new HashMap<>(Map.of("i.m3u8", "#EXTM3U\n#EXTINF:1\na\n#EXT-X-ENDLIST\n", "a", "segment"));
        IntStream.range(2, 100_000).forEach(file -> files.put("stills/of/the/film/" + file + ".jpg", "x"));
        assertThat(Http.send(
                                "PUT",
                                origin + "/api/v1/titles/many",
                                archiveOf(files),
                                "Authorization",
                                "Bearer " + Program.TOKEN)
                        .statusCode())
                .isEqualTo(201);

        List<CompletableFuture<Integer>> lengths = Stream.of(
                        "/torrents/many.torrent", "/torrents/many.torrent", "/swarm/v1/titles/many")
                .map(route -> CompletableFuture.supplyAsync(
                        () -> Http.get(origin + route).body().length, task -> new Thread(task).start()))
                .toList();
        assertThat(lengths.stream().map(CompletableFuture::join)).allMatch(length -> length > 10_000_000);
    }

    private static String manifest(String representation) {
        return "<MPD mediaPresentationDuration='PT99900S'><Period><AdaptationSet><Representation>" + representation
                + "</Representation></AdaptationSet></Period></MPD>";
    }

    /** An archive of the entry and one segment, which is named "a". */
    private static byte[] title(String entry, String text) throws IOException {
        return archiveOf(Map.of(entry, text, "a", "segment"));
    }

    private static byte[] archiveOf(Map<String, String> files) throws IOException {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(archive)) {
            for (Map.Entry<String, String> file : files.entrySet()) {
                TarArchiveEntry header = new TarArchiveEntry(file.getKey());
                header.setSize(file.getValue().length());
                tar.putArchiveEntry(header);
                tar.write(file.getValue().getBytes(UTF_8));
                tar.closeArchiveEntry();
            }
        }
        return archive.toByteArray();
    }
}
