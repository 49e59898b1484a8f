package dev.headwater.system.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.system.rig.Fleet;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.ThrottlingProxy;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Real processes are killed while fleets play. ServicesIT does the same to a database and a tracker. */
@Order(StartOrder.LONG)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FaultsIT {
    private static final int SEGMENT_BYTES = 100_000;
    private static final Path DATA = TempFiles.folder();

    @AutoClose
    private static Program up;

    @BeforeAll
    static void start() {
        up = up(0);
    }

    @Test
    @Order(1)
    void upKilledInTheMiddleOfAPublishComesBackWithWholeTitlesAndViewersResume() throws Exception {
        URI origin = up.url();
        Origins.publish(origin, "film", Media.noise(12, SEGMENT_BYTES));
        Path large = Media.noise(4, 2_000_000);

        try (ThrottlingProxy proxy = new ThrottlingProxy(origin).blockAfter(3_000_000);
                Program publish = Program.headwater("publish", large, "--id=late", "--server", proxy.url())) {
            await().atMost(Duration.ofSeconds(60)).until(proxy::isBlocked);
            await().until(() -> Media.filesOf(DATA.resolve("media/uploads")).stream()
                    .anyMatch(file -> file.toFile().length() > 2_000_000));
            Program fleet =
                    Fleet.play(origin, "film", 3, "--require=unfinished=0").program();
            assertThat(fleet.isAlive()).isTrue();
            up.kill();

            up = up(origin.getPort());
            assertThat(Http.get(up.url() + "/titles/late/index.m3u8").statusCode())
                    .isEqualTo(404);
            proxy.reconnectTo(origin);

            assertThat(publish.finish().succeeded().errors()).contains("Resuming after");
            assertThat(proxy.bytesUp()).isLessThan(9_500_000L);
            assertThat(Media.filesOf(DATA.resolve("media/uploads"))).isEmpty();
            fleet.finish().succeeded();
        }
        assertThat(Program.headwater("verify", "--server", origin)
                        .finish()
                        .succeeded()
                        .output())
                .isEqualTo("film: whole\nlate: whole\n");
    }

    @Test
    void halfOfTheAgentsKilledAtOnceCostTheRestNoStall() throws IOException {
        Origins.publish(up.url(), "show", Media.noise(13, SEGMENT_BYTES));
        Fleet doomed = Fleet.play(up.url(), "show", 6);
        Fleet rest = Fleet.play(up.url(), "show", 6);
        double stalledBefore = rest.awaitSteadyPlayback();
        assertThat(doomed.count("finished")).isZero();

        doomed.program().kill();

        rest.assertFinishesWithNoMoreStalls(stalledBefore);
    }

    private static Program up(int port) {
        return Program.headwater("up", "--data", DATA, "--host=127.0.0.1", "--port", port, Fleet.SHORT_LOOK_AHEAD);
    }
}
