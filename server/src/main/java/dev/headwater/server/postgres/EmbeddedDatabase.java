package dev.headwater.server.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.FileSystemUtils;

/**
 * Runs PostgreSQL in a folder that only its owner can read. The library behind it is made for tests, so three of its
 * defaults are undone: it would skip fsync, let any local user in, and unpack its programs where anyone can write.
 *
 * <p>The caller must make sure that no other process uses the folder.
 */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedDatabase.class);
    private static final String USER = "postgres";
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final EmbeddedPostgres postgres;
    private final String password;

    private EmbeddedDatabase(EmbeddedPostgres postgres, String password) {
        this.postgres = postgres;
        this.password = password;
    }

    public static EmbeddedDatabase start(Path folder) throws IOException {
        Path home = Secrets.privateFolder(folder).toRealPath();
        // Named for the major version, since another cannot open it.
        Path cluster = home.resolve("18");
        Path log = home.resolve("postgres.log");
        Path passwordFile = home.resolve("password");
        String password = Secrets.loadOrCreate(passwordFile);
        stopLeftover(cluster);
        // A first start that was cut short leaves a cluster that cannot open. It has never held a title.
        Path unfinished = home.resolve("first-start");
        if (Files.exists(unfinished) || !Files.exists(cluster)) {
            Files.write(unfinished, new byte[0]);
            FileSystemUtils.deleteRecursively(cluster);
        }
        Files.deleteIfExists(log);
        Path programs = home.resolve("programs");
        // Otherwise the library also makes a folder under /tmp, and sweeps other programs' old clusters out of it.
        System.setProperty("ot.epg.working-dir", programs.toString());
        try {
            EmbeddedPostgres postgres = EmbeddedPostgres.builder()
                    .setOverrideWorkingDirectory(programs.toFile())
                    .setDataDirectory(cluster)
                    .setCleanDataDirectory(false)
                    .setRegisterShutdownHook(false)
                    .setPGStartupWait(PATIENCE)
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
            return new EmbeddedDatabase(postgres, password);
        } catch (IOException | IllegalStateException e) {
            throw new IOException(
                    "the embedded PostgreSQL did not start (" + lastWords(log, e) + "); --jdbc-url selects another", e);
        }
    }

    public String jdbcUrl() {
        return postgres.getJdbcUrl(USER, USER) + "&password=" + password;
    }

    @Override
    public void close() throws IOException {
        postgres.close();
    }

    /**
     * PostgreSQL outlives a server that is killed. Its pid may since have passed to a stranger, which is left alone.
     */
    private static void stopLeftover(Path cluster) throws IOException {
        Path pidFile = cluster.resolve("postmaster.pid");
        List<String> lines = Files.exists(pidFile) ? Files.readAllLines(pidFile) : List.of();
        Optional<ProcessHandle> leftover = lines.stream()
                .limit(1)
                .filter(line -> line.matches("\\d{1,10}"))
                .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
                .filter(process -> isPostgresOf(cluster, process))
                .findFirst();
        if (leftover.isPresent()) {
            LOG.info("Stopping the PostgreSQL that an earlier run left behind");
            leftover.get().destroy();
            try {
                leftover.get().onExit().get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (ExecutionException | TimeoutException e) {
                throw new IOException(
                        "a PostgreSQL from an earlier run does not stop: process "
                                + leftover.get().pid(),
                        e);
            }
        }
    }

    private static boolean isPostgresOf(Path cluster, ProcessHandle process) {
        return process.info()
                .commandLine()
                .filter(line -> line.contains("/postgres -D " + cluster + " "))
                .isPresent();
    }

    private static String lastWords(Path log, Exception failure) throws IOException {
        List<String> lines = Files.exists(log) ? Files.readAllLines(log, ISO_8859_1) : List.of();
        return lines.stream()
                .filter(line -> line.contains("FATAL") || line.contains("error"))
                .findFirst()
                .orElse(String.valueOf(failure.getMessage()));
    }
}
