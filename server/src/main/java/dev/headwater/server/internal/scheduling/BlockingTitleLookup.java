package dev.headwater.server.internal.scheduling;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.title.InfoHash;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the title of a piece request that another replica has logged, and opens it if need be. It blocks the log's
 * thread for up to a second, because later events must not overtake this one.
 */
final class BlockingTitleLookup {
    private static final Logger LOG = LoggerFactory.getLogger(BlockingTitleLookup.class);
    private static final Duration OPEN_TIMEOUT = Duration.ofSeconds(1);

    private final TitleDirectory directory;
    private final TitleCache titles;

    /** Titles that have just failed to open. Their events are skipped, or each would block the log for a second. */
    private final Cache<InfoHash, Boolean> recentlyFailed =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofSeconds(10)).build();

    BlockingTitleLookup(TitleDirectory directory, TitleCache titles) {
        this.directory = directory;
        this.titles = titles;
    }

    Optional<ScheduledTitle> titleOf(PieceRequest request) {
        return directory
                .find(request.swarm())
                .filter(listing -> recentlyFailed.getIfPresent(listing.infoHash()) == null)
                .flatMap(this::open)
                .filter(title -> title.hasPiece(request.piece()))
                .map(title -> title.scheduledFor(request));
    }

    private Optional<OpenTitle> open(Listing listing) {
        try {
            return titles.open(listing).blockOptional(OPEN_TIMEOUT);
        } catch (RuntimeException e) {
            LOG.debug(
                    "Skipping other replicas' requests for '{}', which cannot be opened: {}",
                    listing.id(),
                    e.toString());
            recentlyFailed.put(listing.infoHash(), true);
            return Optional.empty();
        }
    }
}
