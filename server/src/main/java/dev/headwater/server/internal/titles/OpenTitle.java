package dev.headwater.server.internal.titles;

import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import dev.headwater.swarm.title.Manifest;
import reactor.core.publisher.Mono;

/**
 * A title whose index has been read from the media store, so that it is ready to send.
 *
 * @param briefing encoded when a peer first asks for it, so that no player's first frame waits for the encoding
 * @param scheduledForAgents the title as the scheduler sees it for agents
 * @param scheduledForTabs the same for browser tabs, which cannot reach agents and so have their own audience and
 *     ledger
 */
public record OpenTitle(
        Listing listing,
        StoredTitle stored,
        Mono<EncodedBriefing> briefing,
        ScheduledTitle scheduledForAgents,
        ScheduledTitle scheduledForTabs) {

    /** The bytes of a {@link Briefing}: the metainfo, the timeline and the policy that a peer starts from. */
    public record EncodedBriefing(Bytes content, String etag) {}

    public boolean isPrivate() {
        return listing.isPrivate();
    }

    public ScheduledTitle scheduledFor(PieceRequest request) {
        return request.fromTab() ? scheduledForTabs : scheduledForAgents;
    }

    public Manifest manifest() {
        return stored.manifest();
    }

    public boolean hasPiece(int piece) {
        return piece < manifest().layout().pieceCount();
    }

    /** A file's length, entity tag, content type and caching rules. */
    public ServedFile served(int file) {
        return ServedFile.of(manifest(), file).keptPrivateIf(isPrivate());
    }

    /** Where a file begins in the title's content, in which all its files lie end to end. */
    public long offsetOf(int file) {
        return stored.offsets().get(file);
    }
}
