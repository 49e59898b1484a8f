package dev.headwater.server.catalog;

import dev.headwater.backplane.titles.CatalogWatcher;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/**
 * Adds, finds and deletes titles. A title exists from the commit of its row until the row is deleted. All calls block.
 *
 * <p>A title's manifest is stored beside its media, and {@link CatalogWatcher} keeps the list of titles in memory. So
 * no media byte and no announce waits for the database.
 */
@Component
public final class Catalog {
    private final JdbcClient database;
    private final TitleStore store;
    private final CatalogWatcher watcher;

    Catalog(JdbcClient database, TitleStore store, CatalogWatcher watcher) {
        this.database = database;
        this.store = store;
        this.watcher = watcher;
    }

    /** Adds a title whose bytes are stored under the key. Returns the row that now has its id, which may be older. */
    public CatalogEntry addIfAbsent(Manifest manifest, UUID storageKey) {
        return addIfAbsent(manifest, storageKey, false);
    }

    public CatalogEntry addIfAbsent(Manifest manifest, UUID storageKey, boolean isPrivate) {
        // The empty update makes one statement return the row in both cases, so no delete can slip in between.
        CatalogEntry entry = database.sql("""
                        insert into title (id, info_hash, revision, storage_key, entry, bytes, files, pieces,
                                           piece_length, duration_millis, is_private)
                        values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                        on conflict (id) do update set id = title.id
                        returning *""")
                .params(manifest.id().value(), manifest.infoHash().bytes().toArray(), manifest.revision(), storageKey)
                .params(
                        manifest.entry(),
                        manifest.bytes(),
                        manifest.files().size(),
                        manifest.layout().pieceCount())
                .params(manifest.layout().pieceLength(), manifest.timeline().durationMillis(), isPrivate)
                .query(Catalog::entryOf)
                .single();
        watcher.publishChange();
        return entry;
    }

    public Optional<CatalogEntry> find(TitleId id) {
        return database.sql("select * from title where id = ?")
                .param(id.value())
                .query(Catalog::entryOf)
                .optional();
    }

    /** Lists public titles in the order of their ids, starting with the first id after {@code after}. */
    public List<CatalogEntry> list(String after, int limit) {
        return list(after, limit, false);
    }

    public List<CatalogEntry> list(String after, int limit, boolean withPrivate) {
        return database.sql("select * from title where id > ? and (? or not is_private) order by id limit ?")
                .params(after, withPrivate, limit)
                .query(Catalog::entryOf)
                .list();
    }

    /** Returns whether there was such a title. */
    public boolean delete(TitleId id) throws IOException {
        Optional<UUID> key = find(id).map(entry -> entry.listing().storageKey());
        if (key.isEmpty()) {
            return false;
        }
        store.unsettle(key.get());
        database.sql("delete from title where storage_key = ?").param(key.get()).update();
        watcher.publishChange();
        settle(key.get());
        return true;
    }

    /**
     * Finishes a publish or a delete: keeps the stored bytes if a row refers to them, and removes them if none does.
     */
    public void settle(UUID storageKey) throws IOException {
        boolean named = database.sql("select exists (select from title where storage_key = ?)")
                .param(storageKey)
                .query(Boolean.class)
                .single();
        store.settle(storageKey, named);
    }

    private static CatalogEntry entryOf(ResultSet row, int number) throws SQLException {
        return new CatalogEntry(
                CatalogWatcher.listingOf(row),
                row.getString("revision"),
                row.getString("entry"),
                row.getLong("bytes"),
                row.getInt("files"),
                row.getInt("pieces"),
                row.getInt("piece_length"),
                row.getInt("duration_millis"),
                row.getObject("published_at", OffsetDateTime.class).toInstant());
    }
}
