package dev.headwater.backplane.titles;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.net.InetAddress;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a request may have a title, for the server and the tracker alike. It answers from memory and never
 * blocks, so it can be called on an event loop.
 *
 * <p>Rate limiting is a separate call, because a request is counted before it is parsed, and so before its title is
 * known.
 */
public final class AccessPolicy {
    private final TitleDirectory titles;
    private final Edge edge;

    public AccessPolicy(TitleDirectory titles, Edge edge) {
        this.titles = titles;
        this.edge = edge;
    }

    /** Counts one request against the client's rate limit. The result is empty if the request may go on. */
    public Optional<Access.Denied> checkRate(Limit limit, InetAddress client) {
        return edge.allows(limit, client) ? Optional.empty() : Optional.of(new Access.RateLimited());
    }

    /** Decides on a request that names its title by id, as a player's does. */
    public Access check(TitleId id, @Nullable ViewerToken token) {
        Listing title = titles.find(id).orElse(null);
        return title == null
                ? new Access.UnknownTitle("no title has the id '" + id + "'")
                : check(title, token, titles.keyring());
    }

    /** Decides on a request that names its title by info hash, as a peer's does. */
    public Access check(InfoHash swarm, @Nullable ViewerToken token) {
        Listing title = titles.find(swarm).orElse(null);
        return title == null
                ? new Access.UnknownTitle("no published title has this info hash")
                : check(title, token, titles.keyring());
    }

    static Access check(Listing title, @Nullable ViewerToken token, Keyring keyring) {
        return title.isPrivate() ? checkToken(title, token, keyring) : new Access.PublicTitle(title);
    }

    static Access checkToken(Listing title, @Nullable ViewerToken token, Keyring keyring) {
        if (token == null) {
            return new Access.MissingToken();
        }
        Keyring.Permit permit;
        try {
            permit = keyring.read(token, Instant.now());
        } catch (FormatException invalid) {
            return new Access.InvalidToken(invalid.getMessage());
        }
        if (!permit.title().equals(title.id().value())) {
            return new Access.InvalidToken("the token is for another title");
        }
        if (permit.isForOtherThan(title.identity())) {
            return new Access.InvalidToken("the token is for a deleted title that had the same id");
        }
        return new Access.ValidToken(title, permit);
    }
}
