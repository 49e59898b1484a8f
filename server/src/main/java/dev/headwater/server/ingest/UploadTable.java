package dev.headwater.server.ingest;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.TitleId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * The database rows of the uploads in a bucket. Every update is conditional on the ticket, so a sender whose upload has
 * been taken over can change nothing.
 */
final class UploadTable {
    private static final String BUSY = "now() + interval '" + UploadRules.IDLE_MILLIS + " milliseconds'";

    private final JdbcClient database;

    /**
     * @param parts the objects that hold its bytes so far, in order
     * @param published the key of the title that it has become, after which it has no parts
     */
    record Row(
            UUID id,
            UUID ticket,
            long bytes,
            long length,
            long crc32c,
            List<String> parts,
            @Nullable UUID published) {}

    UploadTable(JdbcClient database) {
        this.database = database;
    }

    Row add(Declaration declaration) {
        return database.sql("insert into upload (id, title, layout, request, bytes, ticket, busy_until)"
                        + " values (gen_random_uuid(), ?, ?, ?, ?, gen_random_uuid(), " + BUSY + ") returning *")
                .params(declaration.hints().id().value(), declaration.layoutDigest())
                .params(declaration.encode().toArray(), declaration.bytes())
                .query(UploadTable::rowOf)
                .single();
    }

    /** Returns the time until the longest upload of the same files becomes idle, if its sender stays silent. */
    long millisUntilIdle(Declaration declaration) {
        return database.sql("select greatest(0, ceil(extract(epoch from busy_until - now()) * 1000)) from upload"
                        + " where title = ? and layout = ? order by length desc limit 1")
                .params(declaration.hints().id().value(), declaration.layoutDigest())
                .query(Long.class)
                .optional()
                .orElse(0L);
    }

    /** Whether a server is turning an upload of the same files into a title just now. */
    boolean isBeingPublished(Declaration declaration) {
        return database.sql("select exists (select from upload where title = ? and layout = ?"
                        + " and length = bytes and published is null and busy_until > now())")
                .params(declaration.hints().id().value(), declaration.layoutDigest())
                .query(Boolean.class)
                .single();
    }

    /**
     * Issues a new ticket for the longest idle upload of the same files. One that is already published qualifies only
     * if its whole declaration is the same, and its title still exists.
     */
    Optional<Row> takeOver(Declaration declaration) {
        return database.sql("update upload set ticket = gen_random_uuid(), request = :request, busy_until = " + BUSY
                        + " where id = (select id from upload where title = :title and layout = :layout"
                        + " and busy_until <= now() and (published is null"
                        + " or (request = :request and published in (select storage_key from title)))"
                        + " order by length desc limit 1 for update skip locked) returning *")
                .param("request", declaration.encode().toArray())
                .param("title", declaration.hints().id().value())
                .param("layout", declaration.layoutDigest())
                .query(UploadTable::rowOf)
                .optional();
    }

    /** Marks an upload as busy, and returns its row. Returns empty if the ticket is stale. */
    Optional<Row> touch(UUID ticket) {
        return database.sql("update upload set busy_until = " + BUSY + " where ticket = ?"
                        + " returning id, ticket, bytes, length, crc32c, parts, published")
                .param(ticket)
                .query(UploadTable::rowOf)
                .optional();
    }

    /** Updates the upload's parts. It throws if the ticket or the parts have changed since {@code before} was read. */
    Row change(Row before, long length, long crc32c, List<String> parts) {
        int changed = database.sql("update upload set length = ?, crc32c = ?, parts = ?, published = null,"
                        + " busy_until = " + BUSY + " where ticket = ? and parts = ?::text[]")
                .params(List.of(
                        length,
                        crc32c,
                        parts.toArray(String[]::new),
                        before.ticket(),
                        before.parts().toArray(String[]::new)))
                .update();
        if (changed == 0) {
            throw new Uploads.StaleTicket();
        }
        return new Row(before.id(), before.ticket(), before.bytes(), length, crc32c, parts, null);
    }

    /** Records the title that the upload has become. Returns the upload's id, or nothing if the ticket is stale. */
    List<UUID> markPublished(UUID ticket, UUID storageKey) {
        return database.sql("update upload set published = ?, parts = '{}', busy_until = now()"
                        + " where ticket = ? returning id")
                .params(storageKey, ticket)
                .query(UploadTable::idOf)
                .list();
    }

    Declaration declarationOf(UUID ticket) {
        return database.sql("select request from upload where ticket = ?")
                .param(ticket)
                .query((row, number) -> Declaration.decode(Bytes.adopt(row.getBytes("request"))))
                .optional()
                .orElseThrow(Uploads.StaleTicket::new);
    }

    /** Deletes an upload's row. This and the other removals return the ids of the rows that they have deleted. */
    List<UUID> remove(UUID ticket) {
        return removeWhere("ticket = ?", ticket);
    }

    List<UUID> removeIdle(TitleId title) {
        return removeWhere("title = ? and published is null and busy_until <= now()", title.value());
    }

    List<UUID> removeOlderThan(Duration age) {
        return removeWhere("busy_until < now() - make_interval(secs => ?)", age.toSeconds());
    }

    Set<UUID> ids() {
        return database.sql("select id from upload").query(UploadTable::idOf).set();
    }

    private List<UUID> removeWhere(String condition, Object value) {
        return database.sql("delete from upload where " + condition + " returning id")
                .param(value)
                .query(UploadTable::idOf)
                .list();
    }

    private static UUID idOf(ResultSet row, int number) throws SQLException {
        return row.getObject("id", UUID.class);
    }

    private static Row rowOf(ResultSet row, int number) throws SQLException {
        return new Row(
                idOf(row, number),
                row.getObject("ticket", UUID.class),
                row.getLong("bytes"),
                row.getLong("length"),
                row.getLong("crc32c"),
                List.of((String[]) row.getArray("parts").getArray()),
                row.getObject("published", UUID.class));
    }
}
