package dev.headwater.system.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Runs an origin and an agent on small disks, which the test fills. */
class FullDiskIT {
    private final Path data = TempFiles.folder();

    @Test
    void onAFullDiskAPublishFailsCleanlyAndAnAgentStillGivesRightBytes() throws IOException {
        Path film = Media.noise(20, 600_000);

        Path cache = TempFiles.folder();
        try (Program up = Program.headwaterOnASmallDisk(
                        Files.createDirectories(data.resolve("media")),
                        16_000,
                        "up",
                        "--data",
                        data,
                        "--host=127.0.0.1",
                        "--port=0");
                Program agent = Program.headwaterOnASmallDisk(
                        cache,
                        300,
                        "agent",
                        "--server",
                        up.url(),
                        "--listen=0",
                        "--peer-host=127.0.0.1",
                        "--skip-rehearsal",
                        "--cache",
                        cache)) {
            URI origin = up.url();
            Origins.publish(origin, "film", film);

            Program.headwater("publish", film, "--id=second", "--server", origin)
                    .finish()
                    .failedSaying("the disk has room for");
            HttpResponse<byte[]> unannounced = Http.send(
                    "PUT",
                    origin + "/api/v1/titles/second",
                    Media.tar(film),
                    "Authorization",
                    "Bearer " + Program.TOKEN);

            assertThat(unannounced.statusCode()).isEqualTo(507);
            assertThat(Http.get(origin + "/api/v1/titles/second").statusCode()).isEqualTo(404);
            Origins.publish(origin, "small", Media.noise(3, 1_000_000));
            Media.assertReadsBack(agent.url(), "film", film);
            Media.assertReadsBack(agent.url(), "film", film);
        }
    }
}
