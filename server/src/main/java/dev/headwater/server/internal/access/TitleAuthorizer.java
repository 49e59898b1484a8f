package dev.headwater.server.internal.access;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.titles.Access;
import dev.headwater.backplane.titles.AccessPolicy;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.net.InetAddress;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.netty.http.server.HttpServerRequest;

/**
 * Asks the {@link AccessPolicy} about a request, and turns a denial into a {@link ProblemException}. It decides nothing
 * itself. Every route that gives a viewer any part of a title looks the title up through this class.
 */
@Component
public final class TitleAuthorizer {
    /** The answer to a piece request for an unknown swarm, and to one for a piece past the end of its title. */
    public static final String NO_SUCH_PIECE = "no published title has that piece";

    private final AccessPolicy policy;
    private final TitleDirectory directory;
    private final Edge edge;

    TitleAuthorizer(AccessPolicy policy, TitleDirectory directory, Edge edge) {
        this.policy = policy;
        this.directory = directory;
        this.edge = edge;
    }

    public Listing authorize(TitleId id, @Nullable ViewerToken token) {
        return requireGranted(policy.check(id, token)).title();
    }

    /** Authorizes a piece request, which names its title by info hash. */
    public Listing authorize(InfoHash swarm, @Nullable ViewerToken token) {
        Access access = policy.check(swarm, token);
        if (access instanceof Access.UnknownTitle) {
            throw ProblemException.notFound(NO_SUCH_PIECE);
        }
        return requireGranted(access).title();
    }

    /**
     * Exchanges a viewer's token for a ticket, with which its peer proves to other peers that it may have the title.
     */
    public TicketGrant issueTicket(TitleId id, PeerId peer, Bytes holderKey, @Nullable ViewerToken token) {
        if (!(requireGranted(policy.check(id, token)) instanceof Access.ValidToken valid)) {
            throw ProblemException.notFound("the title is public, and needs no ticket");
        }
        return directory.keyring().grant(valid.permit(), valid.title().infoHash(), peer, holderKey, Instant.now());
    }

    /** Counts the request against its client's rate limit, and returns the client's address. */
    public InetAddress chargeRateLimit(Limit limit, HttpServerRequest request) {
        InetAddress client = edge.clientOf(request);
        policy.checkRate(limit, client).ifPresent(TitleAuthorizer::requireGranted);
        return client;
    }

    private static Access.Granted requireGranted(Access access) {
        if (access instanceof Access.Denied denied) {
            throw new ProblemException(problemOf(denied));
        }
        return (Access.Granted) access;
    }

    private static Problem problemOf(Access.Denied denied) {
        if (denied instanceof Access.UnknownTitle) {
            return Problem.notFound(denied.reason());
        }
        if (denied instanceof Access.MissingToken) {
            return Problem.tokenNeeded();
        }
        if (denied instanceof Access.RateLimited) {
            return new Problem(429, "Too Many Requests", denied.reason());
        }
        return new Problem(403, "Forbidden", denied.reason());
    }
}
