package dev.headwater.backplane.titles;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.util.UUID;

/**
 * A published title's catalog entry: its id for people, its info hash for peers, and its key in the media store. A
 * private title needs a token.
 *
 * @param identity tells this title from any earlier or later one with the same id. Unlike the info hash and the storage
 *     key, it does not depend on the title's files
 */
public record Listing(TitleId id, InfoHash infoHash, UUID storageKey, boolean isPrivate, UUID identity) {
    public Listing(TitleId id, InfoHash infoHash, UUID storageKey, boolean isPrivate) {
        this(id, infoHash, storageKey, isPrivate, storageKey);
    }

    public Listing(TitleId id, InfoHash infoHash, UUID storageKey) {
        this(id, infoHash, storageKey, false);
    }
}
