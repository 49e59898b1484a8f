package dev.headwater.server.delivery;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.store.MediaStore;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * The titles in demand, with their indexes read from the media store. A burst of requests for a cold one reads it once.
 */
@Component
final class OpenTitles {
    /** Weighed by their briefings; the objects behind those take a few times as much. */
    private static final long MAX_BRIEFING_BYTES = 16 << 20;

    private final TitleDirectory directory;
    private final AsyncLoadingCache<Listing, OpenTitle> cache;

    /** A title that is ready to send. */
    record OpenTitle(StoredTitle stored, Path content, Bytes briefing, String briefingEtag, ScheduledTitle scheduled) {
        Manifest manifest() {
            return stored.manifest();
        }

        long offsetOf(int file) {
            return stored.offsets().get(file);
        }
    }

    OpenTitles(TitleDirectory directory, MediaStore store, ServerSettings settings) {
        this.directory = directory;
        this.cache = Caffeine.newBuilder()
                .executor(task -> Schedulers.boundedElastic().schedule(task))
                .maximumWeight(MAX_BRIEFING_BYTES)
                .weigher((Listing listing, OpenTitle title) ->
                        (int) Math.min(title.briefing().length(), MAX_BRIEFING_BYTES / 4))
                .buildAsync(listing -> open(listing, store, settings));
    }

    /** Empty if no such title is published. */
    Mono<OpenTitle> find(TitleId id) {
        return load(directory.find(id));
    }

    Mono<OpenTitle> find(InfoHash swarm) {
        return load(directory.find(swarm));
    }

    private Mono<OpenTitle> load(Optional<Listing> listing) {
        return listing.map(found -> Mono.fromFuture(cache.get(found), true)).orElse(Mono.empty());
    }

    private static OpenTitle open(Listing listing, MediaStore store, ServerSettings settings) throws IOException {
        StoredTitle stored;
        try {
            stored = store.open(listing.storageKey());
        } catch (FormatException e) {
            throw new IOException("the stored index of '" + listing.id() + "' is damaged", e);
        }
        String tracker = Objects.toString(settings.trackerUrl(), PublicAddresses.ANNOUNCE_PATH);

        PieceLayout layout = stored.manifest().layout();
        ScheduledTitle scheduled =
                new ScheduledTitle(stored.manifest().timeline(), layout.pieceCount(), layout::lengthOf);
        int streams = scheduled.streamsWithin(settings.egressLimit());
        Bytes briefing =
                new Briefing(stored.manifest(), tracker, settings.policy(), settings.tuning(), streams).encode();
        return new OpenTitle(
                stored, store.contentOf(listing.storageKey()), briefing, Hashes.etagOf(briefing), scheduled);
    }
}
