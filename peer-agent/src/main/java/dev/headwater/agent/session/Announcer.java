package dev.headwater.agent.session;

import dev.headwater.agent.cache.Store;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Words one session's announces: which event each is, and how much the peer lacks. */
final class Announcer {
    private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);

    private final Briefing briefing;
    private final PeerId self;
    private final Surroundings surroundings;
    private final Store.Shelf shelf;
    private long uploaded;
    private long downloaded;
    private boolean known;
    private boolean knownAsSeeder;
    private boolean failing;

    Announcer(Briefing briefing, PeerId self, Surroundings surroundings, Store.Shelf shelf) {
        this.briefing = briefing;
        this.self = self;
        this.surroundings = surroundings;
        this.shelf = shelf;
    }

    void countUploaded(int bytes) {
        uploaded += bytes;
    }

    void countDownloaded(int bytes) {
        downloaded += bytes;
    }

    CompletableFuture<AnnounceReply> announce(int wantedPeers, @Nullable Whereabouts whereabouts) {
        long left = bytesLeft();
        Announce.Event later = left == 0 && !knownAsSeeder ? Announce.Event.COMPLETED : Announce.Event.PERIODIC;
        return send(known ? later : Announce.Event.STARTED, left, wantedPeers, whereabouts)
                .whenComplete((reply, failure) -> {
                    if (failure == null) {
                        known = true;
                        knownAsSeeder = left == 0;
                    } else if (!failing) {
                        LOG.warn(
                                "No peers for '{}' yet: {}", briefing.manifest().id(), Fetcher.describe(failure));
                    }
                    failing = failure != null;
                });
    }

    /** Never fails: a tracker that does not hear of it will drop the peer by itself. */
    CompletableFuture<?> leave() {
        return known
                ? send(Announce.Event.STOPPED, bytesLeft(), 0, null).exceptionally(failure -> null)
                : CompletableFuture.completedFuture(null);
    }

    private CompletableFuture<AnnounceReply> send(
            Announce.Event event, long left, int wantedPeers, @Nullable Whereabouts whereabouts) {
        Announce announce = new Announce(
                briefing.manifest().infoHash(),
                self,
                surroundings.network().port(),
                uploaded,
                downloaded,
                left,
                event,
                wantedPeers,
                whereabouts);
        return surroundings.origin().announce(briefing.tracker(), announce);
    }

    private long bytesLeft() {
        PieceLayout layout = briefing.manifest().layout();
        return IntStream.range(0, layout.pieceCount())
                .filter(piece -> !shelf.holds(piece))
                .mapToLong(layout::lengthOf)
                .sum();
    }
}
