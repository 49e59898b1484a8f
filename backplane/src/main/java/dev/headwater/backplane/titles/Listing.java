package dev.headwater.backplane.titles;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.util.UUID;

/** A published title's three names: for people, for peers, and in the media store. A private one needs a token. */
public record Listing(TitleId id, InfoHash infoHash, UUID storageKey, boolean isPrivate) {

    public Listing(TitleId id, InfoHash infoHash, UUID storageKey) {
        this(id, infoHash, storageKey, false);
    }
}
