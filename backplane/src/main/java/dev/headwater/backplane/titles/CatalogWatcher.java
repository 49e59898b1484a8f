package dev.headwater.backplane.titles;

import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Polls the database every second, and keeps the {@link TitleDirectory} in step with it. While the database is
 * unreachable, the last known titles are still served.
 */
public final class CatalogWatcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CatalogWatcher.class);
    private static final long POLL_MILLIS = 1_000;

    /** The time in which every replica sees a change: one poll interval, and a margin for its queries. */
    private static final long PROPAGATION_MILLIS = POLL_MILLIS + 250;

    private final boolean hasReplicas;
    private final JdbcClient database;
    private final TitleDirectory directory;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "catalog-watcher"));
    private long seenVersion = -1;
    private boolean failing;

    public CatalogWatcher(JdbcClient database, TitleDirectory directory) {
        this(database, directory, false);
    }

    public CatalogWatcher(JdbcClient database, TitleDirectory directory, boolean hasReplicas) {
        this.hasReplicas = hasReplicas;
        this.database = database;
        this.directory = directory;
        refresh();
        timer.scheduleWithFixedDelay(
                CriticalTasks.repeated(this::poll), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /**
     * Makes a change to the catalog visible on every replica. A writer calls this before it answers, so that its client
     * finds the change at once.
     *
     * <p>It waits for the other replicas' next poll instead of notifying them. That needs no message, so it also works
     * while Redis is unreachable.
     */
    public void publishChange() {
        refresh();
        try {
            Thread.sleep(hasReplicas ? PROPAGATION_MILLIS : 0);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Reloads the titles and the keys, if the catalog has changed since the last call. */
    public synchronized void refresh() {
        // The version is read first: a change between the two queries then costs one more reload, and is never missed.
        long version = database.sql("select version from catalog_version")
                .query(Long.class)
                .single();
        if (version != seenVersion) {
            directory.replaceAll(
                    database.sql("select id, info_hash, storage_key, is_private, identity from title")
                            .query((row, number) -> listingOf(row))
                            .list(),
                    readKeys());
            seenVersion = version;
        }
    }

    /** Reads a row of the title table. */
    public static Listing listingOf(ResultSet row) throws SQLException {
        return new Listing(
                new TitleId(row.getString("id")),
                new InfoHash(Bytes.adopt(row.getBytes("info_hash"))),
                row.getObject("storage_key", UUID.class),
                row.getBoolean("is_private"),
                row.getObject("identity", UUID.class));
    }

    private Keyring readKeys() {
        return new Keyring(
                database.sql("select * from token_key")
                        .query((row, number) -> new TokenKey(
                                row.getString("id"),
                                row.getString("secret"),
                                row.getObject("created_at", OffsetDateTime.class)
                                        .toInstant()))
                        .list(),
                database.sql("select * from ticket_key")
                        .query((row, number) -> new Signatures.Pair(
                                Bytes.adopt(row.getBytes("private_key")), Bytes.adopt(row.getBytes("public_key"))))
                        .optional()
                        .orElse(null));
    }

    private void poll() {
        try {
            refresh();
            if (failing) {
                LOG.info("The database answers again");
            }
            failing = false;
        } catch (DataAccessException e) {
            if (!failing && !timer.isShutdown()) {
                LOG.warn("The database does not answer; known titles are still served: {}", e.getMessage());
            }
            failing = true;
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
