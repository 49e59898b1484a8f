package dev.headwater.system.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Tests the data folder of {@code up}, from its first start through a kill, damage, a backup and a restore. */
@Order(StartOrder.LONG)
class DataFolderIT {
    private static final Path DATA = TempFiles.folder().resolve("my data");

    @AutoClose
    private static Program up;

    private static Map<String, String> admin;
    private static Program first;

    private final URI origin = up.url();
    private final String id = Origins.freshId();

    @BeforeAll
    static void start() throws IOException {
        up = up(0);
        admin = Map.of(
                "HEADWATER_SERVER", up.url().toString(),
                "HEADWATER_ADMIN_TOKEN", Files.readString(DATA.resolve("admin-token")));
        first = up;
    }

    @Test
    void onlyTheOwnerCanReadTheTokenAndASecondServerCannotUseTheFolder() throws IOException {
        assertThat(Files.getPosixFilePermissions(DATA.resolve("admin-token")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(first.errors())
                .contains("admin-token")
                .doesNotContain(admin.get("HEADWATER_ADMIN_TOKEN").strip());
        Program.headwater("up", "--data", DATA, "--port", 0)
                .finish()
                .failedSaying("is in use by another Headwater server");
    }

    @Test
    void itsDatabaseIsDurableAndLocked() throws IOException, SQLException {
        String url = "jdbc:postgresql://localhost:"
                + Files.readAllLines(DATA.resolve("postgres/18/postmaster.pid")).get(3) + "/postgres";
        String password = Files.readString(DATA.resolve("postgres/password")).strip();

        assertThatThrownBy(() -> DriverManager.getConnection(url, "postgres", "guess"))
                .hasMessageContaining("password authentication failed");
        try (var connection = DriverManager.getConnection(url, "postgres", password);
                ResultSet row = connection
                        .createStatement()
                        .executeQuery("select current_setting('fsync'), current_setting('synchronous_commit'),"
                                + " current_setting('unix_socket_directories')")) {
            row.next();
            assertThat(List.of(row.getString(1), row.getString(2), row.getString(3)))
                    .containsExactly("on", "on", "");
        }
    }

    @Test
    void itsTokenAndItsTitlesOutliveAKillAndTakeOnNewSettings() throws IOException {
        Path film = Media.noise(2, 1000);
        command("publish", film, "--id", id).succeeded();
        Path halfTitle = Files.createDirectory(DATA.resolve("media/v1/" + UUID.randomUUID()));
        Files.createFile(halfTitle.resolve("unsettled"));

        assertThat(up.errors())
                .doesNotContain(admin.get("HEADWATER_ADMIN_TOKEN").strip());
        up.kill();
        up = up(origin.getPort(), "--public-url=https://video.example/", "--policy=bass");

        Media.assertReadsBack(up.url(), id, film);
        assertThat(halfTitle).doesNotExist();
        assertThat(Http.text(origin + "/torrents/" + id + ".torrent"))
                .contains("30:https://video.example/announce", "29:https://video.example/titles/")
                .doesNotContain("udp:");
        assertThat(new CatalogClient(origin, null).briefing(new TitleId(id)).policy())
                .isEqualTo(Policy.BASS);
        command("delete", id).succeeded();
    }

    @Test
    void verifyNamesADamagedFileAndTheManualsBackupBringsItBack() throws IOException {
        Path film = Media.noise(3, 100_000);
        Files.writeString(film.resolve("z.key"), "sixteen bytes...");
        command("publish", film, "--id", id, "--private").succeeded();
        String token = command("token", id).succeeded().output().strip();
        Path content = Media.filesOf(DATA.resolve("media/v1")).stream()
                .filter(file -> file.endsWith("content") && file.toFile().length() > 300_000)
                .findFirst()
                .orElseThrow();
        String whole = Files.readString(content, ISO_8859_1);
        String part = Files.readString(film.resolve("s001.ts"), ISO_8859_1).substring(70_000, 70_020);
        String damaged = whole.replace(part, "x".repeat(20)).replace("sixteen bytes", "other letters");

        Files.writeString(content, damaged, ISO_8859_1);
        Program.Result found = command("verify");
        assertThat(found.output().lines())
                .containsExactly(
                        id + ": s001.ts: the piece from byte 65536 has changed", id + ": z.key: it has changed");
        assertThat(found.status()).isOne();

        Files.writeString(content, whole, ISO_8859_1);
        up.close();
        assertThat(DATA.resolve("postgres/18/postmaster.pid"))
                .as("PostgreSQL stops with the server")
                .doesNotExist();
        follow("Back up");
        Files.writeString(content, damaged, ISO_8859_1);
        follow("Restore");
        up = up(origin.getPort());

        Media.assertReadsBack(URI.create(up.url() + "/t/" + token), id, film);
        command("verify", id).succeeded();
    }

    private static Program up(int port, String... more) {
        Stream<String> common = Stream.of("up", "--data=" + DATA, "--host=127.0.0.1", "--port=" + port);
        return Program.headwaterWith(
                Map.of(), Stream.concat(common, Stream.of(more)).toArray());
    }

    private static Program.Result command(Object... arguments) {
        return Program.headwaterWith(admin, arguments).finish();
    }

    /** Runs the manual's block of commands that opens with these words. */
    private static void follow(String heading) throws IOException {
        String manual = Files.readString(Program.ROOT.resolve("docs/operating.md"));
        int start = manual.indexOf("# " + heading + ", with");
        new Program(
                        Map.of("DATA", DATA.toString(), "BACKUP", DATA + ".tar"),
                        List.of("sh", "-eu", "-c", manual.substring(start, manual.indexOf("```", start))))
                .finish()
                .succeeded();
    }
}
