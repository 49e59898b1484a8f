package dev.headwater.backplane.titles;

import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The published titles, and the keys to the private ones. Look-ups take no lock, and always see one whole state of the
 * catalog.
 */
public final class TitleDirectory {
    private volatile Index index = new Index(Map.of(), Map.of(), Keyring.EMPTY);

    public Optional<Listing> find(TitleId id) {
        return Optional.ofNullable(index.byId().get(id));
    }

    public Optional<Listing> find(InfoHash infoHash) {
        return Optional.ofNullable(index.byInfoHash().get(infoHash));
    }

    public Collection<Listing> all() {
        return Collections.unmodifiableCollection(index.byId().values());
    }

    public int count() {
        return index.byId().size();
    }

    public Keyring keyring() {
        return index.keyring();
    }

    /** Throws {@link FormatException}, with the reason, unless the token is a good one for the title. */
    public Keyring.Permit permitFor(Listing title, @Nullable ViewerToken token) {
        if (token == null) {
            throw new FormatException("the title is private, and needs a token");
        }
        Keyring.Permit permit = keyring().read(token, Instant.now());
        if (!permit.title().equals(title.id().value())) {
            throw new FormatException("the token is for another title");
        }
        if (permit.isForOtherThan(title.identity())) {
            throw new FormatException("the token is for a deleted title that had the same id");
        }
        return permit;
    }

    /** As {@link #permitFor}, but a public title is open to all. */
    public void requireAccess(Listing title, @Nullable ViewerToken token) {
        if (title.isPrivate()) {
            permitFor(title, token);
        }
    }

    public void replaceAll(List<Listing> listings) {
        replaceAll(listings, keyring());
    }

    public void replaceAll(List<Listing> listings, Keyring keyring) {
        index = new Index(
                listings.stream().collect(Collectors.toMap(Listing::id, Function.identity())),
                listings.stream().collect(Collectors.toMap(Listing::infoHash, Function.identity())),
                keyring);
    }

    private record Index(Map<TitleId, Listing> byId, Map<InfoHash, Listing> byInfoHash, Keyring keyring) {}
}
