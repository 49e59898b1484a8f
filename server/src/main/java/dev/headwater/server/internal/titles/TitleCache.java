package dev.headwater.server.internal.titles;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.DeliveryThreads;
import dev.headwater.server.internal.Futures;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/**
 * Keeps the most requested titles open, up to 64 MiB of heap. Concurrent requests for a title that is not open share
 * one read of its index.
 *
 * <p>The index lies beside the media and the list of titles is in memory, so no media byte waits for the database.
 */
@Component
public final class TitleCache {
    private static final long MAX_HEAP_BYTES = 64 << 20;

    // Estimates of the heap that an open title takes, including its briefing.
    private static final int BYTES_PER_FILE = 300;
    private static final int BYTES_PER_PIECE = 100;

    private final AsyncLoadingCache<Listing, OpenTitle> cache;

    TitleCache(TitleStore store, ServerSettings settings) {
        this.cache = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(MAX_HEAP_BYTES)
                .weigher((Listing listing, OpenTitle title) -> weightOf(title.manifest()))
                .buildAsync((listing, unused) -> DeliveryThreads.INDEXES.submit(() -> read(listing, store, settings)));
    }

    public Mono<OpenTitle> open(Listing listing) {
        return Futures.toMono(cache.get(listing));
    }

    /** Returns the title only if it is open already. It never starts a read. */
    public Optional<OpenTitle> ifOpen(Listing listing) {
        return Optional.ofNullable(cache.getIfPresent(listing))
                .filter(reading -> reading.isDone() && !reading.isCompletedExceptionally())
                .map(CompletableFuture::join);
    }

    /** The weight is capped so that even the largest title can stay in the cache. */
    private static int weightOf(Manifest manifest) {
        long bytes = (long) BYTES_PER_FILE * manifest.files().size()
                + (long) BYTES_PER_PIECE * manifest.layout().pieceCount();
        return (int) Math.min(bytes, MAX_HEAP_BYTES / 4);
    }

    private static OpenTitle read(Listing listing, TitleStore store, ServerSettings settings) throws IOException {
        StoredTitle stored;
        try {
            stored = store.open(listing.storageKey());
        } catch (FormatException e) {
            throw new IOException("the stored index of '" + listing.id() + "' is damaged", e);
        }
        Manifest manifest = stored.manifest();
        PieceLayout layout = manifest.layout();
        ScheduledTitle scheduled = new ScheduledTitle(manifest.timeline(), layout.pieceCount(), layout::lengthOf);
        int streams = scheduled.streamsWithin(settings.egressLimit());
        Briefing briefing = new Briefing(
                manifest, settings.announceUrl(), settings.policy(), settings.tuning(), streams, listing.isPrivate());
        Mono<OpenTitle.EncodedBriefing> encoded = DeliveryThreads.ENCODING
                .call(briefing::encode)
                .map(content -> new OpenTitle.EncodedBriefing(content, Hashes.etagOf(content)))
                .cache();
        return new OpenTitle(listing, stored, encoded, scheduled, scheduled.forAnotherAudience());
    }
}
