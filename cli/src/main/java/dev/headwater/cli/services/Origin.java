package dev.headwater.cli.services;

import dev.headwater.agent.cache.FolderLock;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.api.AdminToken;
import dev.headwater.server.postgres.EmbeddedDatabase;
import dev.headwater.server.postgres.Secrets;
import dev.headwater.tracker.TrackerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts an origin server on a data folder. It locks the folder, and then provides the admin token, the embedded
 * database and the services.
 */
public final class Origin {
    private static final Logger LOG = LoggerFactory.getLogger(Origin.class);

    private final Lifetime lifetime;
    private final Path data;

    /** Locks the folder until the lifetime ends, so that no second server can use it. */
    public Origin(Lifetime lifetime, Path data) throws IOException {
        this.lifetime = lifetime;
        this.data = Files.createDirectories(data).toAbsolutePath();
        lifetime.start(() -> FolderLock.take(data, "Headwater server"));
    }

    public Path mediaFolder() {
        return data.resolve("media");
    }

    /** Reads the admin token from the data folder, and creates it on first use. */
    public AdminToken storedToken() throws IOException {
        Path file = data.resolve("admin-token");
        AdminToken token = new AdminToken(Secrets.loadOrCreate(file));
        LOG.info("The admin token is in {}", file);
        return token;
    }

    public Database embeddedDatabase() throws IOException {
        return new Database(
                lifetime.start(() -> EmbeddedDatabase.start(data.resolve("postgres")))
                        .jdbcUrl(),
                null,
                null);
    }

    /** Starts the server, and also the tracker if its settings are given. */
    public Services serve(
            Endpoint endpoint, Database database, ServerSettings server, @Nullable TrackerSettings tracker)
            throws IOException {
        return serve(endpoint, database, Replication.ALONE, server, tracker);
    }

    Services serve(
            Endpoint endpoint,
            Database database,
            Replication replication,
            ServerSettings server,
            @Nullable TrackerSettings tracker)
            throws IOException {
        return lifetime.start(() -> Services.start(endpoint, database, replication, server, tracker));
    }
}
