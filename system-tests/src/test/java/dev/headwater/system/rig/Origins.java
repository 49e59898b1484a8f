package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.cli.catalog.LocalTitle;
import dev.headwater.server.api.AdminToken;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Gives tests a running origin, and publishes titles on it. Starting one takes seconds, so most tests use
 * {@link #shared}, each with titles of its own.
 */
public final class Origins {
    /** The {@code @ResourceLock} of the classes that use {@link #exclusive}. */
    public static final String EXCLUSIVE = "an origin to itself";

    /** The number of hops that a chain availability query may travel in the swarms of {@link #exclusive}. */
    public static final int CPA_TTL = 3;

    private static final AtomicInteger TITLES = new AtomicInteger();

    private Origins() {}

    public static URI shared() {
        return Shared.UP.url();
    }

    /**
     * Returns an origin for one test class at a time, which must hold the lock {@link #EXCLUSIVE}. The class may look
     * at the origin's log, metrics and disk, and change its keys. Its peers announce and report every second, and the
     * swarm of a ten-piece title switches to large-network mode at four peers.
     */
    public static Program exclusive() {
        return Exclusive.UP;
    }

    /** Lists the titles' folders in the media store of {@link #exclusive}. */
    public static List<String> storedFolders() {
        return List.of(Exclusive.DATA.resolve("media/v1").toFile().list());
    }

    public static String freshId() {
        return "title-" + TITLES.incrementAndGet();
    }

    public static TitleView publish(URI origin, String id, Path media) throws IOException {
        return new CatalogClient(origin, new AdminToken(Program.TOKEN))
                .publish(new TitleId(id), LocalTitle.at(media, null), bytes -> {})
                .title();
    }

    public static TitleView publishPrivately(URI origin, Path media) throws IOException {
        return new CatalogClient(origin, new AdminToken(Program.TOKEN))
                .publish(new TitleId(freshId()), LocalTitle.at(media, null), true, bytes -> {}, news -> {})
                .title();
    }

    public static String token(URI origin, String id, int seconds) throws IOException {
        return new CatalogClient(origin, new AdminToken(Program.TOKEN))
                .token(new TitleId(id), Duration.ofSeconds(seconds));
    }

    public static TitleView publish(Path media) throws IOException {
        return publish(shared(), freshId(), media);
    }

    public static void delete(URI origin, String id) {
        assertThat(Http.send(
                                "DELETE",
                                origin + "/api/v1/titles/" + id,
                                new byte[0],
                                "Authorization",
                                "Bearer " + Program.TOKEN)
                        .statusCode())
                .isEqualTo(204);
    }

    public static void awaitPeers(URI origin, String id, int peers) {
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(Http.json(Http.getAsAdmin(origin + "/api/v1/titles/" + id))
                                .at("/swarm/peers")
                                .asInt(-1))
                        .isEqualTo(peers));
    }

    /** Starts the shared origin on first use. It listens on every address, for the tests of IPv6. */
    private static final class Shared {
        static final Program UP = Program.headwater("up", "--data", TempFiles.folder(), "--port=0");
    }

    private static final class Exclusive {
        static final Path DATA = TempFiles.folder();
        static final Program UP = Program.headwater(
                "up",
                "--data",
                DATA,
                "--host=127.0.0.1",
                "--port=0",
                "--announce-interval=1s",
                "--report-interval=1s",
                "--set=cpa-ttl=" + CPA_TTL,
                "--set=smpr-threshold=0.4");
    }
}
