package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.net.Transport;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.netty.internal.CriticalTasks;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The handler ends its JVM, so the test runs it in a child process. */
class FatalErrorsTest {
    @Test
    void aProcessThatLosesVitalWorkStopsInOrder(@TempDir Path folder) throws Exception {
        Path output = folder.resolve("output");
        Path errors = folder.resolve("errors");
        Process service = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Service.class.getName())
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile())
                .start();
        try {
            assertThat(service.waitFor(150, TimeUnit.SECONDS)).isTrue();
        } finally {
            service.destroyForcibly();
        }

        assertThat(service.exitValue()).isOne();
        assertThat(errors)
                .content()
                .containsSubsequence("Work on the thread passing has failed", "Stopping", "the sweep has ended");
        assertThat(output).content().isEqualTo("stopped in order");
    }

    /** A service that would run for ever, if the failure of its periodic task did not stop it. */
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
