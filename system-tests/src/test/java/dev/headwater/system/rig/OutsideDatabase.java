package dev.headwater.system.rig;

import dev.headwater.server.postgres.EmbeddedDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** A PostgreSQL that the product did not start: in a container where Docker answers, and otherwise embedded. */
public record OutsideDatabase(String jdbcUrl, AutoCloseable server) implements AutoCloseable {
    public static OutsideDatabase start() throws IOException {
        boolean mayHaveDocker =
                System.getenv("DOCKER_HOST") != null || Files.isWritable(Path.of("/var/run/docker.sock"));
        if (mayHaveDocker && DockerClientFactory.instance().isDockerAvailable()) {
            PostgreSQLContainer container = new PostgreSQLContainer("postgres:18")
                    .withUrlParam("user", "test")
                    .withUrlParam("password", "test");
            container.start();
            return new OutsideDatabase(container.getJdbcUrl(), container);
        }
        EmbeddedDatabase embedded = embeddedIn(TempFiles.folder());
        return new OutsideDatabase(embedded.jdbcUrl(), embedded);
    }

    public static EmbeddedDatabase embeddedIn(Path folder) throws IOException {
        return EmbeddedDatabase.start(StartupCache.copyDatabaseTo(folder));
    }

    @Override
    public void close() throws Exception {
        server.close();
    }
}
