package dev.headwater.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.cli.rig.Http;
import dev.headwater.cli.rig.Media;
import dev.headwater.cli.rig.Origins;
import dev.headwater.cli.rig.Program;
import dev.headwater.cli.rig.Scratch;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DisksIT {
    private final Path data = Scratch.folder();

    @Test
    void onAFullDiskAPublishFailsCleanlyAndAnAgentStillGivesRightBytes() throws IOException {
        Path film = Media.noise(20, 600_000);
        Path archive = Scratch.folder().resolve("film.tar");
        Program.start("tar", "-c", "-f", archive, "-C", film, ".").finish().succeeded();
        Path cache = Scratch.folder();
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
                    Files.readAllBytes(archive),
                    "Authorization",
                    "Bearer " + Program.TOKEN);

            assertThat(unannounced.statusCode()).isEqualTo(507);
            assertThat(Http.get(origin + "/api/v1/titles/second").statusCode()).isEqualTo(404);
            Origins.publish(origin, "small", Media.noise(3, 1_000_000));
            Media.assertReadsBack(agent.url(), "film", film);
            Media.assertReadsBack(agent.url(), "film", film);
        }
    }

    @Test
    void verifyNamesADamagedFileAndTheManualsBackupBringsItBack() throws IOException {
        Path film = Media.noise(3, 100_000);
        Files.writeString(film.resolve("z.key"), "sixteen bytes...");
        String id;
        String token;
        try (Program up = up()) {
            id = Origins.publishPrivately(up.url(), film).id();
            token = Origins.token(up.url(), id, 600);
        }
        follow("Back up");
        Path content = Media.filesOf(data.resolve("media/v1")).stream()
                .filter(file -> file.endsWith("content"))
                .findFirst()
                .orElseThrow();
        String bytes = Files.readString(content, ISO_8859_1);
        String part = Files.readString(film.resolve("s001.ts"), ISO_8859_1).substring(70_000, 70_020);
        Files.writeString(
                content, bytes.replace(part, "x".repeat(20)).replace("sixteen bytes", "other letters"), ISO_8859_1);

        try (Program up = up()) {
            Program.Result found =
                    Program.headwater("verify", "--server", up.url()).finish();

            assertThat(found.output().lines())
                    .containsExactly(
                            id + ": s001.ts: the piece from byte 65536 has changed", id + ": z.key: it has changed");
            assertThat(found.status()).isOne();
        }
        follow("Restore");

        try (Program up = up()) {
            Program.headwater("verify", id, "--server", up.url()).finish().succeeded();
            Media.assertReadsBack(URI.create(up.url() + "/t/" + token), id, film);
        }
    }

    private Program up() {
        return Program.headwater("up", "--data", data, "--host=127.0.0.1", "--port=0");
    }

    /** Runs the manual's block of commands that opens with these words. */
    private void follow(String heading) throws IOException {
        String manual = Files.readString(Program.ROOT.resolve("docs/operating.md"));
        int start = manual.indexOf("# " + heading + ", with");
        new Program(
                        Map.of("DATA", data.toString(), "BACKUP", data + ".tar"),
                        List.of("sh", "-eu", "-c", manual.substring(start, manual.indexOf("```", start))))
                .finish()
                .succeeded();
    }
}
