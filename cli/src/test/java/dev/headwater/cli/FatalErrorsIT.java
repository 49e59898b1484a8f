package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.net.Transport;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.rig.Interposer;
import dev.headwater.cli.rig.Media;
import dev.headwater.cli.rig.Origins;
import dev.headwater.cli.rig.Program;
import dev.headwater.cli.rig.RawClient;
import dev.headwater.cli.rig.Scratch;
import dev.headwater.cli.rig.Turn;
import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A process that has lost its heap or a thread must end, so that its supervisor starts another. */
@Order(Turn.BRIEF)
class FatalErrorsIT {
    @Test
    void aProcessThatRunsOutOfHeapExits() throws IOException {
        TitleView title = Origins.publish(Media.noise(1, 10));
        Interposer.Reply huge = new Interposer.Reply(200, Bytes.adopt(new byte[40 << 20]));
        try (Interposer link = new Interposer(Origins.shared()).answer(Briefing.PREFIX, target -> huge);
                Program agent = Program.headwaterWith(
                        Map.of("JAVA_OPTS", "-Xmx32m"),
                        "agent",
                        "--server",
                        link.url(),
                        "--listen=0",
                        "--peer-host=127.0.0.1",
                        "--skip-rehearsal",
                        "--cache",
                        Scratch.folder());
                RawClient player = new RawClient(agent.url())) {
            player.send(RawClient.head("GET /titles/" + title.id() + "/index.m3u8"));

            Program.Result result = agent.finish();
            assertThat(result.status()).isEqualTo(3);
            assertThat(result.output()).contains("OutOfMemoryError");
        }
    }

    @Test
    void aProcessThatLosesVitalWorkStopsInOrder() {
        Program.Result result = Program.start(
                        Path.of(System.getProperty("java.home"), "bin", "java"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Service.class.getName())
                .finish();

        assertThat(result.status()).isOne();
        assertThat(result.errors())
                .containsSubsequence("Work on the thread passing has failed", "Stopping", "the sweep has ended");
        assertThat(result.output()).isEqualTo("stopped in order");
    }

    /** It would run for ever. */
    static final class Service {
        public static void main(String[] arguments) throws Exception {
            Thread.setDefaultUncaughtExceptionHandler(new FatalErrors());
            Lifetime lifetime = new Lifetime();
            lifetime.start(() -> () -> System.out.print("stopped in order"));
            Thread passing = new Thread(Service::fail, "passing");
            passing.start();
            passing.join();
            CriticalTasks.watch(
                    "the sweep",
                    Transport.loops("loop", 1).scheduleWithFixedDelay(Service::fail, 0, 1, TimeUnit.SECONDS));
            lifetime.await();
        }

        private static void fail() {
            throw new IllegalStateException("a fault");
        }
    }
}
