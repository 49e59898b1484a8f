package dev.headwater.backplane.titles;

import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An in-memory copy of the catalog: the published titles, and the keys that check tokens for the private ones. It is in
 * memory so that no media request or announce waits for the database. A look-up takes no lock, and always sees one
 * consistent version of the catalog.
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

    /**
     * Checks a token for a title, whether or not the title is private. {@link AccessPolicy} gives the decision as a
     * value.
     *
     * @throws FormatException with the reason, if the token is missing or not valid for the title
     */
    public Keyring.Permit permitFor(Listing title, @Nullable ViewerToken token) {
        return ((Access.ValidToken) orThrow(AccessPolicy.checkToken(title, token, keyring()))).permit();
    }

    /** As {@link #permitFor}, except that a public title needs no token. */
    public void requireAccess(Listing title, @Nullable ViewerToken token) {
        orThrow(AccessPolicy.check(title, token, keyring()));
    }

    private static Access orThrow(Access access) {
        if (access instanceof Access.Denied denied) {
            throw new FormatException(denied.reason());
        }
        return access;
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
