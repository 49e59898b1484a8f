package dev.headwater.server.api;

import dev.headwater.server.ServerSettings;
import dev.headwater.server.catalog.Catalog;
import dev.headwater.server.catalog.CatalogEntry;
import dev.headwater.server.ingest.Audit;
import dev.headwater.server.ingest.Declaration;
import dev.headwater.server.ingest.Ingest;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleId;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;

/** Publishes, lists, shows, verifies and deletes titles. Private titles are visible only to the admin. */
@RestController
@RequestMapping("/api/v1/titles")
final class TitlesController {
    private static final int MAX_PAGE = 1000;

    private final Catalog catalog;
    private final Ingest ingest;
    private final TitleViews views;
    private final Audit audit;
    private final AdminToken admin;

    TitlesController(Catalog catalog, Ingest ingest, TitleViews views, Audit audit, ServerSettings settings) {
        this.audit = audit;
        this.admin = settings.adminToken();
        this.catalog = catalog;
        this.ingest = ingest;
        this.views = views;
    }

    @PutMapping("/{id}")
    Mono<ResponseEntity<TitleView>> publish(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String entry,
            @RequestParam(required = false) @Nullable Double durationSeconds,
            @RequestParam(name = "private", defaultValue = "false") boolean isPrivate,
            ServerHttpRequest request) {
        UnknownInputs unknown =
                new UnknownInputs("write private=true").inQuery(request, "entry", "durationSeconds", "private");
        Declaration.Hints hints =
                UploadRequest.hints(id, entry, durationSeconds, isPrivate).withWarnings(unknown.warnings());
        return BlockingCalls.read(request, archive -> views.responseFor(ingest.publish(hints, archive)));
    }

    @GetMapping
    Mono<TitleView.Page> list(
            @RequestParam(defaultValue = "") String after,
            @RequestParam(defaultValue = "100") int limit,
            ServerHttpRequest request) {
        if (limit < 1 || limit > MAX_PAGE || !(after.isEmpty() || TitleId.isValid(after))) {
            throw new FormatException("'limit' must be from 1 to " + MAX_PAGE + ", and 'after' a title id");
        }
        return BlockingCalls.call(() -> {
            List<CatalogEntry> found = catalog.list(after, limit + 1, isAdmin(request));
            List<TitleView> page = views.of(found.subList(0, Math.min(limit, found.size())));
            return new TitleView.Page(
                    page, found.size() > limit ? page.get(limit - 1).id() : null);
        });
    }

    @GetMapping("/{id}")
    Mono<TitleView> show(@PathVariable String id, ServerHttpRequest request) {
        return BlockingCalls.call(() -> views.of(List.of(find(id, request))).get(0));
    }

    @PostMapping("/{id}/verification")
    Mono<List<Audit.Damage>> verify(@PathVariable String id, ServerHttpRequest request) {
        return BlockingCalls.transfer(() -> audit.of(find(id, request).listing()));
    }

    @DeleteMapping("/{id}")
    Mono<ResponseEntity<Void>> delete(@PathVariable String id) {
        return BlockingCalls.call(() -> {
            if (!catalog.delete(new TitleId(id))) {
                throw notFound(id);
            }
            return ResponseEntity.noContent().build();
        });
    }

    private CatalogEntry find(String id, ServerHttpRequest request) {
        return catalog.find(new TitleId(id))
                .filter(title -> !title.listing().isPrivate() || isAdmin(request))
                .orElseThrow(() -> notFound(id));
    }

    private boolean isAdmin(ServerHttpRequest request) {
        return admin.matchesHeader(request.getHeaders().getFirst("Authorization"));
    }

    static ResponseStatusException notFound(String id) {
        return new ResponseStatusException(HttpStatus.NOT_FOUND, "no title has the id '" + id + "'");
    }
}
