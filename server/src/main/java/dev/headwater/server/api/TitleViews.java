package dev.headwater.server.api;

import dev.headwater.server.ServerSettings;
import dev.headwater.server.catalog.CatalogEntry;
import dev.headwater.server.catalog.SwarmSizes;
import dev.headwater.server.ingest.Publication;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.SwarmSize;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ResponseStatusException;

/** Builds the API's responses about titles. Its calls block, because they may ask the tracker for swarm sizes. */
@Component
final class TitleViews {
    private final SwarmSizes swarms;
    private final Policy policy;

    TitleViews(SwarmSizes swarms, ServerSettings settings) {
        this.swarms = swarms;
        this.policy = settings.policy();
    }

    List<TitleView> of(List<CatalogEntry> titles) {
        return of(titles, null);
    }

    ResponseEntity<TitleView> responseFor(Publication publication) {
        TitleView view =
                of(List.of(publication.title()), publication.warnings()).get(0);
        return switch (publication.outcome()) {
            case CREATED ->
                ResponseEntity.created(URI.create("/api/v1/titles/" + view.id()))
                        .body(view);
            case UNCHANGED -> ResponseEntity.ok(view);
            case CONFLICT -> throw idTaken(view.id());
            case OTHER_ACCESS ->
                throw new ResponseStatusException(
                        HttpStatus.CONFLICT,
                        "'" + view.id() + "' is already published, and is " + (view.isPrivate() ? "private" : "public")
                                + "; to change that, delete it first");
        };
    }

    static ResponseStatusException idTaken(String id) {
        return new ResponseStatusException(
                HttpStatus.CONFLICT,
                "the id '" + id + "' is taken by other content; choose another, or delete that title first");
    }

    private List<TitleView> of(List<CatalogEntry> titles, @Nullable List<String> warnings) {
        Map<InfoHash, SwarmSize> sizes = swarms.of(
                titles.stream().map(title -> title.listing().infoHash()).toList());
        return titles.stream()
                .map(title ->
                        TitleView.of(title, policy, sizes.get(title.listing().infoHash()), warnings))
                .toList();
    }
}
