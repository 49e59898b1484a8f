package dev.headwater.server.api;

import dev.headwater.server.qos.Viewing;
import dev.headwater.server.viewings.ViewingTable;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleId;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Lists and exports the stored viewings, newest first. */
@RestController
@RequestMapping("/api/v1")
final class ViewingsController {

    private static final int MAX_PAGE = 1000;
    private static final Instant MAX_TIME = Instant.parse("9999-01-01T00:00:00Z");

    private final ViewingTable table;

    ViewingsController(ViewingTable table) {
        this.table = table;
    }

    @GetMapping("/viewings")
    Mono<ViewingView.Page> list(
            @RequestParam(required = false) @Nullable String title,
            @RequestParam(required = false) @Nullable String since,
            @RequestParam(required = false) @Nullable String until,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(defaultValue = "100") int limit) {
        if (limit < 1 || limit > MAX_PAGE) {
            throw new FormatException("'limit' must be from 1 to " + MAX_PAGE);
        }
        ViewingTable.Filter filter = filterOf(title, since, until);
        ViewingTable.Cursor cursor = after == null ? null : cursorOf(after);
        return BlockingCalls.call(() -> {
            List<Viewing> found = table.list(filter, cursor, limit + 1);
            List<ViewingView> page =
                    found.stream().limit(limit).map(ViewingView::of).toList();
            return new ViewingView.Page(
                    page,
                    found.size() > limit
                            ? page.get(limit - 1).startedAt() + "_"
                                    + page.get(limit - 1).id()
                            : null);
        });
    }

    /** Queries one page at a time as the client reads, so that a slow client holds no database connection. */
    @GetMapping("/viewings.csv")
    Mono<ResponseEntity<Flux<String>>> export(
            @RequestParam(required = false) @Nullable String title,
            @RequestParam(required = false) @Nullable String since,
            @RequestParam(required = false) @Nullable String until) {
        ViewingTable.Filter filter = filterOf(title, since, until);
        // The first page is read before the headers are sent, so that the status can report a database failure.
        return BlockingCalls.call(() -> table.list(filter, null, MAX_PAGE))
                .map(first -> ResponseEntity.ok()
                        .header("Content-Type", "text/csv; charset=utf-8")
                        .header("Content-Disposition", "attachment; filename=viewings.csv")
                        .body(Flux.just(first)
                                .expand(page -> page.size() < MAX_PAGE
                                        ? Mono.empty()
                                        : BlockingCalls.call(() -> table.list(
                                                filter, ViewingTable.Cursor.after(page.get(MAX_PAGE - 1)), MAX_PAGE)))
                                .map(ViewingsCsv::rows)
                                .startWith(ViewingsCsv.header())));
    }

    private static ViewingTable.Filter filterOf(
            @Nullable String title, @Nullable String since, @Nullable String until) {
        return new ViewingTable.Filter(
                title == null ? null : new TitleId(title),
                since == null ? null : timeOf("since", since),
                until == null ? null : timeOf("until", until));
    }

    /** Accepts a space for the '+' of a zone offset, because that is what an unescaped '+' in a query decodes to. */
    private static Instant timeOf(String name, String text) {
        try {
            Instant time = OffsetDateTime.parse(text.contains("T") ? text.replace(' ', '+') : text + "T00:00Z")
                    .toInstant();
            return time.isBefore(Instant.EPOCH) ? Instant.EPOCH : time.isAfter(MAX_TIME) ? MAX_TIME : time;
        } catch (DateTimeParseException e) {
            throw new FormatException(
                    "'" + name + "' must be a day or a time, such as 2026-03-01 or 2026-03-01T20:00:00Z", e);
        }
    }

    private static ViewingTable.Cursor cursorOf(String text) {
        String[] parts = text.split("_", 2);
        try {
            return new ViewingTable.Cursor(timeOf("after", parts[0]), UUID.fromString(parts[parts.length - 1]));
        } catch (FormatException | IllegalArgumentException e) {
            throw new FormatException("'after' must be the 'next' of the page before", e);
        }
    }
}
