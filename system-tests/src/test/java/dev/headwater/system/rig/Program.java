package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A child process whose output goes to files. Closing it ends it. */
public final class Program implements AutoCloseable {
    public static final Path ROOT = Path.of(System.getProperty("headwater.root"));
    static final Path LAUNCHER = ROOT.resolve("headwater");
    public static final String TOKEN = "token-of-the-tests";

    /**
     * JVM options for a quick start. No process of a test lives long enough to repay the optimising compiler or a large
     * heap.
     */
    public static final String JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions"
            + " -XX:-BytecodeVerificationRemote -XX:-UseParallelGC -XX:+UseSerialGC -XX:-UseTransparentHugePages"
            + " -Xms128m -Xmn48m -XX:MetaspaceSize=128m";

    private static final Duration TIMEOUT = Duration.ofSeconds(150);

    /** Keeps the AWS SDK from reading this machine's credentials, and from asking a metadata service for any. */
    private static final Map<String, String> NO_CLOUD = Map.of(
            "AWS_EC2_METADATA_DISABLED",
            "true",
            "AWS_CONFIG_FILE",
            "/dev/null",
            "AWS_SHARED_CREDENTIALS_FILE",
            "/dev/null");

    private final Process process;
    private final Path output;
    private final Path errors;
    private URI url;

    public record Result(int status, String output, String errors) {
        public Result succeeded() {
            assertThat(status)
                    .as("the status of a program that said: %s%s", output, errors)
                    .isZero();
            return this;
        }

        /** Checks what every command promises for bad input: one line on standard error, no output, and status 1. */
        public void failedSaying(String... words) {
            assertThat(errors).hasLineCount(1).startsWith("headwater: ").contains(words);
            assertThat(output).isEmpty();
            assertThat(status).isOne();
        }
    }

    public Program(Map<String, String> environment, List<?> command) {
        try {
            output = TempFiles.folder().resolve("output");
            errors = output.resolveSibling("errors");
            ProcessBuilder builder =
                    new ProcessBuilder(command.stream().map(Object::toString).collect(Collectors.toList()));
            builder.environment()
                    .keySet()
                    .removeIf(name -> name.startsWith("HEADWATER_")
                            || name.startsWith("AWS_")
                            || name.toLowerCase(Locale.ROOT).endsWith("_proxy")
                            || name.endsWith("JAVA_OPTIONS")
                            || name.equals("JAVA_TOOL_OPTIONS"));
            builder.environment().putAll(NO_CLOUD);
            builder.environment().put("JAVA_HOME", System.getProperty("java.home"));

            builder.environment().putAll(environment);
            if (!environment.containsKey("JAVA_OPTS")) {
                builder.environment().put("JAVA_OPTS", JAVA_OPTIONS + StartupCache.applyTo(builder.command()));
            }
            process = builder.command(ProcessPriority.atStart(builder.command()))
                    .directory(output.getParent().toFile())
                    .redirectOutput(output.toFile())
                    .redirectError(errors.toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        TempFiles.closeAtExit(this);
    }

    public static Program start(Object... command) {
        return new Program(Map.of(), List.of(command));
    }

    /** Runs the {@code headwater} command through its launcher, with the tests' admin token. */
    public static Program headwater(Object... arguments) {
        return headwaterWith(Map.of("HEADWATER_ADMIN_TOKEN", TOKEN), arguments);
    }

    public static Program headwaterWith(Map<String, String> environment, Object... arguments) {
        return new Program(
                environment,
                Stream.concat(Stream.of(LAUNCHER), Stream.of(arguments)).toList());
    }

    /**
     * Runs the {@code headwater} command with a disk of that many kilobytes mounted at a folder. Only that process sees
     * the disk.
     */
    public static Program headwaterOnASmallDisk(Path folder, int kilobytes, Object... arguments) {
        String script = "mount -t tmpfs -o size=" + kilobytes + "k small \"$0\" && exec \"$@\"";
        return new Program(
                Map.of("HEADWATER_ADMIN_TOKEN", TOKEN),
                Stream.concat(
                                Stream.of(Tools.unshare(), "-Urm", "sh", "-c", script, folder, LAUNCHER),
                                Stream.of(arguments))
                        .toList());
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public Result finish() {
        return finishWithin(TIMEOUT);
    }

    Result finishWithin(Duration timeout) {
        boolean hasEnded = process.onExit()
                .thenApply(ended -> true)
                .completeOnTimeout(false, timeout.toSeconds(), TimeUnit.SECONDS)
                .join();
        assertThat(hasEnded)
                .as(() -> "the end of a program that has said: " + read(output) + read(errors))
                .isTrue();
        return new Result(process.exitValue(), read(output), read(errors));
    }

    /** Waits for the first line of output. */
    public String firstLine() {
        await().atMost(TIMEOUT).until(() -> read(output).contains("\n") || !process.isAlive());
        assertThat(read(output))
                .as("the output of a program that said: %s", read(errors))
                .contains("\n");
        return read(output).lines().findFirst().orElseThrow();
    }

    /** Waits until a service is ready, and returns the address that it has printed. */
    public synchronized URI url() {
        if (url == null) {
            Matcher printed = Pattern.compile("https?://[^/ ]+").matcher(firstLine());
            assertThat(printed.find()).isTrue();
            ProcessPriority.onceReady(pid());
            url = URI.create(printed.group());
        }
        return url;
    }

    public String errors() {
        return read(errors);
    }

    /** Sends a signal, such as TERM, STOP or CONT. It does not wait for the effect. */
    public void signal(String name) {
        start("sh", "-c", "kill -" + name + " " + process.pid()).finish().succeeded();
    }

    public void kill() {
        process.destroyForcibly();
        finish();
    }

    void askToStop() {
        process.destroy();
    }

    @Override
    public void close() {
        askToStop();
        process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join().destroyForcibly();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
