package dev.headwater.server.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headwater.netty.internal.CriticalTasks;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.FileSystemUtils;

/**
 * Runs PostgreSQL in a folder that only its owner can read. The library behind it is made for tests, so three of its
 * defaults are undone: it would skip fsync, let any local user in, and unpack its programs where anyone can write. If
 * PostgreSQL dies, it is started again on the same port.
 *
 * <p>The caller must make sure that no other process uses the folder.
 *
 * <p>A PostgreSQL that a killed process has left running is stopped at the next start.
 */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedDatabase.class);
    private static final String USER = "postgres";
    /** The data folder is named for PostgreSQL's major version, because no other version can open it. */
    private static final String CLUSTER = "18";

    private static final String LOG_FILE = "postgres.log";
    private static final String PASSWORD_FILE = "password";
    private static final String PID_FILE = "postmaster.pid";
    private static final Duration START_STOP_TIMEOUT = Duration.ofSeconds(60);

    private static final long WATCH_MILLIS = 1_000;

    private final Path home;
    private final String jdbcUrl;
    private final ScheduledExecutorService watch =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("postgres-watch", true));
    private EmbeddedPostgres postgres;
    private boolean closed;
    private boolean failing;

    private EmbeddedDatabase(Path home) throws IOException {
        this.home = home;
        Files.deleteIfExists(home.resolve(LOG_FILE));
        this.postgres = launch(home, 0);
        this.jdbcUrl =
                postgres.getJdbcUrl(USER, USER) + "&password=" + Secrets.loadOrCreate(home.resolve(PASSWORD_FILE));
        watch.scheduleWithFixedDelay(
                CriticalTasks.repeated(this::restartIfDead), WATCH_MILLIS, WATCH_MILLIS, TimeUnit.MILLISECONDS);
    }

    public static EmbeddedDatabase start(Path folder) throws IOException {
        return new EmbeddedDatabase(Secrets.privateFolder(folder).toRealPath());
    }

    private synchronized void restartIfDead() {
        try {
            if (!closed && running(home.resolve(CLUSTER)).isEmpty()) {
                if (!failing) {
                    LOG.warn("The embedded PostgreSQL has stopped, and is started again");
                }
                postgres.close();
                postgres = launch(home, postgres.getPort());
                failing = false;
            }
        } catch (IOException e) {
            if (!failing) {
                LOG.warn("Trying again until it starts: {}", e.getMessage());
            }
            failing = true;
        }
    }

    /** Port 0 takes a free one. */
    private static EmbeddedPostgres launch(Path home, int port) throws IOException {
        Path cluster = home.resolve(CLUSTER);
        Path log = home.resolve(LOG_FILE);
        Path passwordFile = home.resolve(PASSWORD_FILE);
        String password = Secrets.loadOrCreate(passwordFile);
        stopLeftover(cluster);
        // A first start that was cut short leaves a cluster that cannot open. It has never held a title.
        Path unfinished = home.resolve("first-start");
        if (Files.exists(unfinished) || !Files.exists(cluster)) {
            Files.write(unfinished, new byte[0]);
            FileSystemUtils.deleteRecursively(cluster);
        }
        Path programs = home.resolve("programs");
        // Otherwise the library also makes a folder under /tmp, and sweeps other programs' old clusters out of it.
        System.setProperty("ot.epg.working-dir", programs.toString());
        try {
            EmbeddedPostgres postgres = EmbeddedPostgres.builder()
                    .setOverrideWorkingDirectory(programs.toFile())
                    .setDataDirectory(cluster)
                    .setPort(port)
                    .setCleanDataDirectory(false)
                    .setRegisterShutdownHook(false)
                    .setPGStartupWait(START_STOP_TIMEOUT)
                    // These are passed to initdb as options, after the library's own "-A trust".
                    .setLocaleConfig("auth", "scram-sha-256")
                    .setLocaleConfig("pwfile", passwordFile.toString())
                    .setLocaleConfig("locale", "C")
                    .setConnectConfig("password", password)
                    .setServerConfig("fsync", "on")
                    .setServerConfig("synchronous_commit", "on")
                    .setServerConfig("max_connections", "50")
                    .setServerConfig("unix_socket_directories", "")
                    .setOutputRedirector(Redirect.appendTo(log.toFile()))
                    .setErrorRedirector(Redirect.appendTo(log.toFile()))
                    .start();
            Files.deleteIfExists(unfinished);
            return postgres;
        } catch (IOException | IllegalStateException e) {
            throw new IOException(
                    "the embedded PostgreSQL did not start (" + lastError(log, e) + "); --jdbc-url selects another", e);
        }
    }

    public String jdbcUrl() {
        return jdbcUrl;
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        watch.shutdown();
        postgres.close();
    }

    /**
     * Finds the running PostgreSQL. The pid in its file is checked, because it may have been reused by another program,
     * or belong to a zombie.
     */
    private static Optional<ProcessHandle> running(Path cluster) throws IOException {
        Path pidFile = cluster.resolve(PID_FILE);
        List<String> lines = Files.exists(pidFile) ? Files.readAllLines(pidFile) : List.of();
        return lines.stream()
                .limit(1)
                .filter(line -> line.matches("\\d{1,10}"))
                .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
                .filter(process -> isPostgresOf(cluster, process))
                .findFirst();
    }

    /** Stops the PostgreSQL of an earlier run, which keeps running if the server is killed. */
    private static void stopLeftover(Path cluster) throws IOException {
        Optional<ProcessHandle> leftover = running(cluster);
        if (leftover.isPresent()) {
            LOG.info("Stopping the PostgreSQL that an earlier run left behind");
            leftover.get().destroy();
            try {
                leftover.get().onExit().get(START_STOP_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (ExecutionException | TimeoutException e) {
                throw new IOException(
                        "a PostgreSQL from an earlier run does not stop: process "
                                + leftover.get().pid(),
                        e);
            }
        }
        // With the pid file there, PostgreSQL would mistake any process with that pid for itself and refuse to start.
        // It still detects a live instance by its shared memory.
        Files.deleteIfExists(cluster.resolve(PID_FILE));
    }

    private static boolean isPostgresOf(Path cluster, ProcessHandle process) {
        return process.info()
                .commandLine()
                .filter(line -> line.contains("/postgres -D " + cluster + " "))
                .isPresent();
    }

    private static String lastError(Path log, Exception failure) throws IOException {
        List<String> lines = Files.exists(log) ? Files.readAllLines(log, ISO_8859_1) : List.of();
        return lines.stream()
                .filter(line -> line.contains("FATAL") || line.contains("error"))
                .reduce((earlier, later) -> later)
                .orElse(String.valueOf(failure.getMessage()));
    }
}
