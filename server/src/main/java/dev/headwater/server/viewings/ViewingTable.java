package dev.headwater.server.viewings;

import dev.headwater.server.qos.Viewing;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.SqlParameterValue;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Reads and writes the {@code viewing} table. All calls block. */
@Component
public final class ViewingTable {

    private static final List<String> FIGURE_COLUMNS =
            Stream.of(Figure.values()).map(ViewingTable::columnOf).toList();
    private static final String UPSERT = """
            insert into viewing
                (id, title, kind, session, started_at, last_seen_at, startup_millis, mode, estimated_peers, batch,
                 {amounts})
            values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?{blanks})
            on conflict (id) do update set
                last_seen_at = greatest(viewing.last_seen_at, excluded.last_seen_at),
                startup_millis = coalesce(viewing.startup_millis, excluded.startup_millis),
                mode = coalesce(excluded.mode, viewing.mode),
                estimated_peers = coalesce(excluded.estimated_peers, viewing.estimated_peers),
                batch = excluded.batch, {sums}
            where viewing.batch <> excluded.batch and viewing.title = excluded.title
            """.replace("{amounts}", String.join(", ", FIGURE_COLUMNS))
            .replace("{blanks}", ", ?".repeat(FIGURE_COLUMNS.size()))
            .replace(
                    "{sums}",
                    FIGURE_COLUMNS.stream()
                            .map(name -> name + " = viewing." + name + " + excluded." + name)
                            .collect(Collectors.joining(", ")));

    private final JdbcTemplate batches;
    private final JdbcClient database;

    /** Selects viewings by title and by start time: at or after {@code since}, and before {@code until}. */
    public record Filter(
            @Nullable TitleId title,
            @Nullable Instant since,
            @Nullable Instant until) {}

    /** A position in the list of viewings, for keyset pagination. */
    public record Cursor(Instant startedAt, UUID id) {

        public static Cursor after(Viewing viewing) {
            return new Cursor(viewing.startedAt(), viewing.id());
        }
    }

    ViewingTable(JdbcTemplate batches, JdbcClient database) {
        this.batches = batches;
        this.database = database;
    }

    /**
     * Adds each delta to its viewing's row. A row remembers its last batch, so retrying a batch is harmless. The rows
     * are sorted so that two replicas lock them in the same order.
     */
    void add(UUID batch, List<Viewing> deltas) {
        batches.batchUpdate(
                UPSERT,
                deltas.stream()
                        .sorted(Comparator.comparing(Viewing::id))
                        .map(viewing -> valuesOf(viewing, batch))
                        .toList());
    }

    /** Deletes up to {@code limit} rows, so that no statement runs for long, and returns how many it deleted. */
    int deleteEndedBefore(Instant cutoff, int limit) {
        return database.sql("delete from viewing where id in (select id from viewing"
                        + " where started_at < :cutoff and last_seen_at < :cutoff limit :most)")
                .param("cutoff", timeOf(cutoff))
                .param("most", limit)
                .update();
    }

    /** Returns up to {@code limit} viewings, newest first. */
    public List<Viewing> list(Filter filter, @Nullable Cursor after, int limit) {
        StringBuilder query = new StringBuilder("select * from viewing where true");
        List<Object> values = new ArrayList<>();
        if (filter.title() != null) {
            query.append(" and title = ?");
            values.add(filter.title().value());
        }
        if (filter.since() != null) {
            query.append(" and started_at >= ?");
            values.add(timeOf(filter.since()));
        }
        if (filter.until() != null) {
            query.append(" and started_at < ?");
            values.add(timeOf(filter.until()));
        }
        if (after != null) {
            query.append(" and (started_at, id) < (?, ?)");
            values.addAll(List.of(timeOf(after.startedAt()), after.id()));
        }
        return database.sql(query + " order by started_at desc, id desc limit ?")
                .params(values)
                .param(limit)
                .query(ViewingTable::viewingOf)
                .list();
    }

    private static Object[] valuesOf(Viewing viewing, UUID batch) {
        Report.Outlook swarm = viewing.swarm();
        List<Object> values = new ArrayList<>(List.of(
                viewing.id(),
                viewing.title().value(),
                viewing.kind().label(),
                viewing.session(),
                timeOf(viewing.startedAt()),
                timeOf(viewing.lastSeenAt())));
        values.add(new SqlParameterValue(
                Types.INTEGER,
                viewing.startupMillis().isPresent() ? viewing.startupMillis().getAsLong() : null));
        values.add(new SqlParameterValue(
                Types.VARCHAR, swarm == null ? null : swarm.mode().label()));
        values.add(new SqlParameterValue(Types.INTEGER, swarm == null ? null : swarm.estimatedPeers()));
        values.add(batch);
        Stream.of(Figure.values())
                .forEach(figure -> values.add(viewing.figures().get(figure)));
        return values.toArray();
    }

    private static Viewing viewingOf(ResultSet row, int number) throws SQLException {
        long[] amounts = new long[FIGURE_COLUMNS.size()];
        for (int figure = 0; figure < amounts.length; figure++) {
            amounts[figure] = row.getLong(FIGURE_COLUMNS.get(figure));
        }
        Integer startupMillis = row.getObject("startup_millis", Integer.class);
        String mode = row.getString("mode");
        return new Viewing(
                row.getObject("id", UUID.class),
                new TitleId(row.getString("title")),
                ViewerKind.valueOf(row.getString("kind").toUpperCase(Locale.ROOT)),
                row.getString("session"),
                row.getObject("started_at", OffsetDateTime.class).toInstant(),
                row.getObject("last_seen_at", OffsetDateTime.class).toInstant(),
                startupMillis == null ? OptionalLong.empty() : OptionalLong.of(startupMillis),
                mode == null
                        ? null
                        : new Report.Outlook(
                                mode.equals(Mode.SMALL_NETWORK.label()) ? Mode.SMALL_NETWORK : Mode.LARGE_NETWORK,
                                row.getInt("estimated_peers")),
                Figures.of(figure -> amounts[FIGURE_COLUMNS.indexOf(columnOf(figure))]));
    }

    private static String columnOf(Figure figure) {
        return figure.name().toLowerCase(Locale.ROOT);
    }

    private static OffsetDateTime timeOf(Instant instant) {
        return instant.atOffset(ZoneOffset.UTC);
    }
}
