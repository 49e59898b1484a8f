package dev.headwater.server.api;

import dev.headwater.server.ServerSettings;
import dev.headwater.server.catalog.Catalog;
import dev.headwater.server.catalog.CatalogEntry;
import dev.headwater.server.catalog.SwarmSizes;
import dev.headwater.server.ingest.Ingest;
import dev.headwater.server.ingest.Publication;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.SwarmSize;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Publish, list, show and delete. The database and the disk block, so each call leaves the event loop first. */
@RestController
@RequestMapping("/api/v1/titles")
final class TitlesController {
    private static final int MAX_PAGE = 1000;
    /** How many network buffers of an upload may wait for the disk. */
    private static final int BUFFERS_AHEAD = 16;

    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(2);

    private final Catalog catalog;
    private final Ingest ingest;
    private final SwarmSizes swarms;
    private final Policy policy;

    TitlesController(Catalog catalog, Ingest ingest, SwarmSizes swarms, ServerSettings settings) {
        this.catalog = catalog;
        this.ingest = ingest;
        this.swarms = swarms;
        this.policy = settings.policy();
    }

    @PutMapping("/{id}")
    Mono<ResponseEntity<TitleView>> publish(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String entry,
            ServerHttpRequest request) {
        TitleId title = new TitleId(id);
        return blocking(() -> {
            try (InputStream archive = bodyOf(request)) {
                Publication publication = receive(title, entry, archive);
                TitleView view = views(List.of(publication.title()), publication.warnings())
                        .get(0);
                return switch (publication.outcome()) {
                    case CREATED ->
                        ResponseEntity.created(URI.create("/api/v1/titles/" + id))
                                .body(view);
                    case UNCHANGED -> ResponseEntity.ok(view);
                    case CONFLICT ->
                        throw new ResponseStatusException(
                                HttpStatus.CONFLICT,
                                "the id '" + id
                                        + "' is taken by other content; choose another, or delete that title first");
                };
            }
        });
    }

    @GetMapping
    Mono<TitleView.Page> list(
            @RequestParam(defaultValue = "") String after, @RequestParam(defaultValue = "100") int limit) {
        if (limit < 1 || limit > MAX_PAGE || !(after.isEmpty() || TitleId.isValid(after))) {
            throw new FormatException("'limit' must be from 1 to " + MAX_PAGE + ", and 'after' a title id");
        }
        return blocking(() -> {
            List<CatalogEntry> found = catalog.list(after, limit + 1);
            List<TitleView> page = views(found.subList(0, Math.min(limit, found.size())), null);
            return new TitleView.Page(
                    page, found.size() > limit ? page.get(limit - 1).id() : null);
        });
    }

    @GetMapping("/{id}")
    Mono<TitleView> show(@PathVariable String id) {
        return blocking(() -> views(List.of(catalog.find(new TitleId(id)).orElseThrow(() -> unknown(id))), null)
                .get(0));
    }

    @DeleteMapping("/{id}")
    Mono<ResponseEntity<Void>> delete(@PathVariable String id) {
        return blocking(() -> {
            if (!catalog.delete(new TitleId(id))) {
                throw unknown(id);
            }
            return ResponseEntity.noContent().build();
        });
    }

    /** A sender that vanishes without a word must not hold a thread and half a title for ever. */
    private static InputStream bodyOf(ServerHttpRequest request) {
        return DataBufferUtils.subscriberInputStream(
                request.getBody()
                        .timeout(LONGEST_SILENCE)
                        .onErrorMap(failure -> new FormatException("the upload broke off or fell silent", failure)),
                BUFFERS_AHEAD);
    }

    private Publication receive(TitleId id, @Nullable String entry, InputStream archive) throws IOException {
        try {
            return ingest.publish(id, entry, archive);
        } catch (IOException diskFault) {
            // Most clients read no answer until they have sent everything, and would see only a broken connection.
            archive.transferTo(OutputStream.nullOutputStream());
            throw diskFault;
        }
    }

    private List<TitleView> views(List<CatalogEntry> titles, @Nullable List<String> warnings) {
        Map<InfoHash, SwarmSize> sizes = swarms.of(
                titles.stream().map(title -> title.listing().infoHash()).toList());
        return titles.stream()
                .map(title ->
                        TitleView.of(title, policy, sizes.get(title.listing().infoHash()), warnings))
                .toList();
    }

    private static ResponseStatusException unknown(String id) {
        return new ResponseStatusException(HttpStatus.NOT_FOUND, "no title has the id '" + id + "'");
    }

    /**
     * Goes through a future, so that a client that hangs up does not interrupt the work: a publish or delete that has
     * reached the catalog must also finish in the store.
     */
    private static <T> Mono<T> blocking(Callable<T> work) {
        return Mono.fromFuture(
                () -> Mono.fromCallable(work)
                        .subscribeOn(Schedulers.boundedElastic())
                        .toFuture(),
                true);
    }
}
