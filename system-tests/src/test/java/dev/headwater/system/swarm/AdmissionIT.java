package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Browser;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

/**
 * Real players on an origin whose egress limit is below the title's bit rate. They must wait for longer than their own
 * timeouts before they may start.
 */
@Order(StartOrder.LONG)
class AdmissionIT {
    private static Program origin;
    private static Path show;

    @RegisterExtension
    private final Agents agents = new Agents();

    /** The title is 16 s at 1 Mbit/s, so the 10 s that a viewer must buffer take about 14 s to come. */
    @BeforeAll
    static void start() {
        show = Media.ffmpeg(
                TempFiles.folder(),
                "-i " + Media.show().resolve("index.m3u8")
                        + " -t 16 -c copy -hls_time 2 -hls_playlist_type vod @/index.m3u8");
        origin = Program.headwater("up", "--data", TempFiles.folder(), "--port=0", "--egress-limit=800kbit");
    }

    @AfterAll
    static void stop() {
        if (origin != null) {
            origin.close();
        }
    }

    @Test
    void ffmpegAndHlsJsSurviveTheWaitBehindTheirAgents() throws IOException {
        Tools.chromium();
        TitleView title = Origins.publish(origin.url(), Origins.freshId(), show);
        String path = "/titles/" + title.id() + "/index.m3u8";
        String forFfmpeg = agents.start(origin.url()).gatewayUrl() + path;
        String forHlsJs = agents.start(origin.url()).gatewayUrl() + path;

        // mpv sets such a timeout, though a longer one.
        CompletableFuture<String> packets =
                CompletableFuture.supplyAsync(() -> Media.packetsWith(forFfmpeg, "-rw_timeout", "8000000"));
        JsonNode seen = Browser.play(forHlsJs, 32);

        assertThat(packets.join()).isEqualTo(Media.packetsWith(show.resolve("index.m3u8")));
        assertThat(seen.get("startUpSeconds").asDouble()).isGreaterThan(5);
        assertThat(seen.get("playedSeconds").asDouble()).isPositive();
        assertThat(seen.get("errors")).isEmpty();
        assertThat(seen.get("stalls").asInt()).isZero();
    }

    @Test
    void aPlayerThatOpensAWholeFilmGetsNoMediaBeforeItIsAdmitted() throws IOException {
        Path film = Media.ffmpeg(
                        TempFiles.folder(),
                        "-i " + show.resolve("index.m3u8")
                                + " -t 12 -c copy -bsf:a aac_adtstoasc -movflags faststart @/film.mp4")
                .resolve("film.mp4");
        TitleView title = Origins.publish(origin.url(), Origins.freshId(), film);
        Agent agent = agents.start(origin.url());

        try (InputStream body = URI.create(agent.gatewayUrl() + "/titles/" + title.id() + "/film.mp4")
                .toURL()
                .openStream()) {
            byte[] start = body.readNBytes(200_000);

            assertThat(agent.status().bytesFromOrigin()).isGreaterThan(Files.size(film) * 2 / 3);
            assertThat(start).isEqualTo(Arrays.copyOf(Files.readAllBytes(film), start.length));
        }
    }

    @Test
    void aTabShowsItsWaitAndThenPlays() {
        Browser.runSuite("admission", Map.of("ORIGIN", origin.url().toString(), "SHOW", show.toString()));
    }
}
