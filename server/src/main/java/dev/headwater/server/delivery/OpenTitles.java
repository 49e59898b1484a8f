package dev.headwater.server.delivery;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.internal.Futures;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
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
 * The titles in demand, with their indexes read from the media store. A burst of requests for a cold one reads it once.
 */
@Component
final class OpenTitles {
    private static final long MAX_HEAP_BYTES = 64 << 20;
    /** About what an open title takes for each file and piece, its briefing included. */
    private static final int BYTES_PER_FILE = 300;

    private static final int BYTES_PER_PIECE = 100;

    private final AsyncLoadingCache<Listing, OpenTitle> cache;

    /** An encoded {@link Briefing}. */
    record Briefed(Bytes content, String etag) {}

    /**
     * A title that is ready to send.
     *
     * @param briefing made when it is first asked for, since no first frame should wait for that
     * @param scheduledForTabs the same as {@code scheduled}, with an audience and a ledger apart
     */
    record OpenTitle(
            Listing listing,
            StoredTitle stored,
            Mono<Briefed> briefing,
            ScheduledTitle scheduled,
            ScheduledTitle scheduledForTabs) {
        boolean isPrivate() {
            return listing.isPrivate();
        }

        /** The audience of tabs, or that of agents. */
        ScheduledTitle scheduledFor(PieceRequest asked) {
            return asked.fromTab() ? scheduledForTabs : scheduled;
        }

        Manifest manifest() {
            return stored.manifest();
        }

        ServedFile served(int file) {
            return ServedFile.of(manifest(), file).keptPrivateIf(isPrivate());
        }

        long offsetOf(int file) {
            return stored.offsets().get(file);
        }
    }

    OpenTitles(TitleStore store, ServerSettings settings) {
        this.cache = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(MAX_HEAP_BYTES)
                .weigher((Listing listing, OpenTitle title) -> weightOf(title.manifest()))
                .buildAsync((listing, unused) -> DeliveryThreads.INDEXES.submit(() -> read(listing, store, settings)));
    }

    Mono<OpenTitle> open(Listing listing) {
        return Futures.toMono(cache.get(listing));
    }

    Optional<OpenTitle> ifOpen(Listing listing) {
        return Optional.ofNullable(cache.getIfPresent(listing))
                .filter(reading -> reading.isDone() && !reading.isCompletedExceptionally())
                .map(CompletableFuture::join);
    }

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
        String tracker = settings.announceUrl();

        PieceLayout layout = stored.manifest().layout();
        ScheduledTitle scheduled =
                new ScheduledTitle(stored.manifest().timeline(), layout.pieceCount(), layout::lengthOf);
        int streams = scheduled.streamsWithin(settings.egressLimit());
        Briefing briefing = new Briefing(
                stored.manifest(), tracker, settings.policy(), settings.tuning(), streams, listing.isPrivate());
        Mono<Briefed> encoded = DeliveryThreads.ENCODING
                .call(briefing::encode)
                .map(content -> new Briefed(content, Hashes.etagOf(content)))
                .cache();
        return new OpenTitle(listing, stored, encoded, scheduled, scheduled.forAnotherAudience());
    }
}
