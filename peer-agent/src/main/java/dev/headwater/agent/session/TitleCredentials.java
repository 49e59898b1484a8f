package dev.headwater.agent.session;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.internal.Clock;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.origin.Refusal;
import dev.headwater.agent.peers.Tickets;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.tracker.PeerId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * An agent's tokens and tickets for one private title.
 *
 * <p>An agent has no key with which to check a viewer's token. So it asks the origin for a ticket with that token, and
 * accepts the token for as long as the ticket is valid. One answer thus says both that the token is good and when to
 * ask again. The ticket that expires last is the one that the agent shows to peers.
 */
final class TitleCredentials implements Tickets {
    private static final int MAX_TOKENS = 64;
    private static final long EXPIRY_CHECK_MILLIS = 5_000;

    private final Manifest manifest;
    private final PeerId self;
    private final OriginClient origin;
    private final Clock clock;
    private final Runnable onExpired;
    private final Signatures.Pair pair;
    private final Map<ViewerToken, Grant> grants = new HashMap<>();
    private final Map<ViewerToken, CompletableFuture<?>> inFlight = new HashMap<>();
    private @Nullable Grant longestLived;
    private Map<String, Bytes> keys = Map.of();
    /** The origin's clock minus this machine's. Both are wall clocks, which also run while a machine sleeps. */
    private long clockOffsetMillis;

    private boolean closed;

    private record Grant(ViewerToken token, Ticket ticket, long lifeMillis) {}

    /** {@code onExpired} runs once, when no valid token is left. */
    TitleCredentials(Manifest manifest, Surroundings surroundings, Clock clock, Runnable onExpired) {
        this.self = surroundings.network().peerIdIn(manifest.infoHash());
        this.pair = surroundings.network().ticketKey();
        this.manifest = manifest;
        this.origin = surroundings.origin();
        this.clock = clock;
        this.onExpired = onExpired;
    }

    PeerId self() {
        return self;
    }

    /** Fails with the origin's refusal, unless the token is valid. */
    CompletableFuture<?> authorize(@Nullable ViewerToken token) {
        if (token == null) {
            return CompletableFuture.failedFuture(Refusal.of(Problem.tokenNeeded()));
        }
        Grant known = grants.get(token);
        if (known == null || millisLeftOf(known.ticket()) <= 0) {
            return requestTicket(token);
        }
        renewIfDue(known);
        return CompletableFuture.completedFuture(null);
    }

    /** The token for the agent's own requests. */
    @Nullable
    ViewerToken token() {
        return longestLived == null ? null : longestLived.token();
    }

    /** The origin has turned a token down, as it does once its key has been removed. */
    void onRefused(@Nullable ViewerToken token) {
        grants.remove(token);
        dropExpired();
    }

    void close() {
        closed = true;
    }

    @Override
    public Ticket own() {
        return requireNonNull(longestLived).ticket();
    }

    @Override
    public long millisLeftOf(Ticket ticket) {
        return 1000 * ticket.expiresAt() - (System.currentTimeMillis() + clockOffsetMillis);
    }

    @Override
    public Ticket.Shown showTo(PeerId neighbour, boolean dialled) {
        return new Ticket.Shown(own(), pair.sign(own().claimOnALink(neighbour, dialled)));
    }

    @Override
    public boolean isGenuine(Ticket.Shown shown, PeerId holder, boolean holderDialled) {
        Ticket ticket = shown.ticket();
        Bytes key = keys.get(ticket.key());
        return key != null
                && Signatures.holds(
                        key,
                        Ticket.claim(manifest.infoHash(), holder, ticket.expiresAt(), ticket.holderKey()),
                        ticket.signature())
                && Signatures.holds(ticket.holderKey(), ticket.claimOnALink(self, holderDialled), shown.proof());
    }

    private CompletableFuture<?> requestTicket(ViewerToken token) {
        return inFlight.computeIfAbsent(
                token,
                absent -> origin.showing(() -> token)
                        .ticket(manifest.id(), self, pair.publicKey())
                        .thenAccept(grant -> onGranted(token, grant))
                        .whenComplete((taken, failure) -> {
                            inFlight.remove(token);
                            if (failure != null && Refusal.isOfAToken(failure)) {
                                onRefused(token);
                            }
                        }));
    }

    private void onGranted(ViewerToken token, TicketGrant grant) {
        boolean isFirst = longestLived == null;
        clockOffsetMillis = grant.nowMillis() - System.currentTimeMillis();
        keys = grant.keys();
        if (grants.size() >= MAX_TOKENS) {
            grants.values().removeIf(other -> !other.equals(longestLived));
        }
        Grant taken = new Grant(token, grant.ticket(), millisLeftOf(grant.ticket()));
        grants.put(token, taken);
        longestLived = isFirst || taken.ticket().expiresAt() >= own().expiresAt() ? taken : longestLived;
        if (isFirst) {
            clock.schedule(0, this::checkExpiry);
        }
    }

    private void checkExpiry() {
        dropExpired();
        if (!closed && longestLived != null) {
            renewIfDue(longestLived);
            clock.schedule(Math.min(EXPIRY_CHECK_MILLIS, millisLeftOf(own())), this::checkExpiry);
        }
    }

    private void dropExpired() {
        grants.values().removeIf(each -> millisLeftOf(each.ticket()) <= 0);
        longestLived = grants.values().stream()
                .max(Comparator.comparingLong(each -> each.ticket().expiresAt()))
                .orElse(longestLived);
        if (grants.isEmpty() && longestLived != null && !closed) {
            closed = true;
            onExpired.run();
        }
    }

    private void renewIfDue(Grant known) {
        if (2 * millisLeftOf(known.ticket()) < known.lifeMillis()) {
            requestTicket(known.token());
        }
    }
}
