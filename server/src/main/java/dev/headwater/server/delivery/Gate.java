package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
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

/** Decides whether a request may have a title. Every route that gives anything of one finds it through here. */
@Component
final class Gate {
    private static final Problem TOO_MANY =
            new Problem(429, "Too Many Requests", "too many requests from this address");

    private final TitleDirectory directory;
    private final Edge edge;

    Gate(TitleDirectory directory, Edge edge) {
        this.directory = directory;
        this.edge = edge;
    }

    Listing admit(TitleId id, @Nullable ViewerToken token) {
        return admit(find(id), token);
    }

    Listing admit(InfoHash swarm, @Nullable ViewerToken token) {
        return admit(
                directory.find(swarm).orElseThrow(() -> Refused.absent("no published title has that piece")), token);
    }

    TicketGrant grant(TitleId id, PeerId peer, Bytes holderKey, @Nullable ViewerToken token) {
        Listing title = find(id);
        if (!title.isPrivate()) {
            throw Refused.absent("the title is public, and needs no ticket");
        }
        return directory.keyring().grant(permitFor(title, token), title.infoHash(), peer, holderKey, Instant.now());
    }

    /** Spends one of the client's allowance, and says who that is. */
    InetAddress charge(Limit limit, HttpServerRequest request) {
        InetAddress client = edge.clientOf(request);
        if (!edge.allows(limit, client)) {
            throw new Refused(TOO_MANY);
        }
        return client;
    }

    private Listing find(TitleId id) {
        return directory.find(id).orElseThrow(() -> Refused.absent("no title has the id '" + id + "'"));
    }

    private Listing admit(Listing title, @Nullable ViewerToken token) {
        if (title.isPrivate()) {
            permitFor(title, token);
        }
        return title;
    }

    private Keyring.Permit permitFor(Listing title, @Nullable ViewerToken token) {
        try {
            return directory.permitFor(title, token);
        } catch (FormatException refusal) {
            throw new Refused(
                    token == null ? Problem.tokenNeeded() : new Problem(403, "Forbidden", refusal.getMessage()));
        }
    }
}
