package dev.headwater.agent.session;

import static java.util.Objects.requireNonNull;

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
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An agent's right to one private title. It has no key to check a token with, so it asks the origin for a ticket, and
 * believes the token for as long as that lasts. The ticket that lasts longest is the one that it shows to peers.
 */
final class Pass implements Tickets {
    private static final int MAX_TOKENS = 64;
    private static final long LOOK_MILLIS = 5_000;

    private final Manifest manifest;
    private final PeerId self;
    private final Surroundings surroundings;
    private final Runnable onLapsed;
    private final Signatures.Pair pair = Signatures.Pair.generate();
    private final Map<ViewerToken, Held> held = new HashMap<>();
    private final Map<ViewerToken, CompletableFuture<?>> asked = new HashMap<>();
    private @Nullable Held best;
    private Map<String, Bytes> keys = Map.of();
    /** From this machine's clock to the origin's. It is the wall clock, which also runs while the machine sleeps. */
    private long aheadMillis;

    private boolean closed;

    private record Held(ViewerToken token, Ticket ticket, long lifeMillis) {}

    /** {@code onLapsed} runs once, when the last token that was good is so no more. */
    Pass(Manifest manifest, PeerId self, Surroundings surroundings, Runnable onLapsed) {
        this.manifest = manifest;
        this.self = self;
        this.surroundings = surroundings;
        this.onLapsed = onLapsed;
    }

    PeerId self() {
        return self;
    }

    /** Fails with the origin's refusal, unless the token is good. */
    CompletableFuture<?> admit(@Nullable ViewerToken token) {
        if (token == null) {
            return CompletableFuture.failedFuture(Refusal.of(Problem.tokenNeeded()));
        }
        Held known = held.get(token);
        if (known == null || millisLeftOf(known.ticket()) <= 0) {
            return ask(token);
        }
        renewIfDue(known);
        return CompletableFuture.completedFuture(null);
    }

    /** The one for the agent's own requests. */
    @Nullable
    ViewerToken token() {
        return best == null ? null : best.token();
    }

    /** The origin has turned a token down, as it does once its key has been removed. */
    void onRefused(@Nullable ViewerToken token) {
        held.remove(token);
        review();
    }

    void close() {
        closed = true;
    }

    @Override
    public Ticket own() {
        return requireNonNull(best).ticket();
    }

    @Override
    public long millisLeftOf(Ticket ticket) {
        return 1000 * ticket.expiresAt() - (System.currentTimeMillis() + aheadMillis);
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

    private CompletableFuture<?> ask(ViewerToken token) {
        return asked.computeIfAbsent(
                token,
                unasked -> surroundings
                        .origin()
                        .showing(() -> token)
                        .ticket(manifest.id(), self, pair.publicKey())
                        .thenAccept(grant -> take(token, grant))
                        .whenComplete((taken, failure) -> {
                            asked.remove(token);
                            if (failure != null && Refusal.isOfAToken(failure)) {
                                onRefused(token);
                            }
                        }));
    }

    private void take(ViewerToken token, TicketGrant grant) {
        boolean isFirst = best == null;
        aheadMillis = grant.nowMillis() - System.currentTimeMillis();
        keys = grant.keys();
        if (held.size() >= MAX_TOKENS) {
            held.values().removeIf(other -> !other.equals(best));
        }
        Held taken = new Held(token, grant.ticket(), millisLeftOf(grant.ticket()));
        held.put(token, taken);
        best = isFirst || taken.ticket().expiresAt() >= own().expiresAt() ? taken : best;
        if (isFirst) {
            surroundings.loop().execute(this::look);
        }
    }

    private void look() {
        review();
        if (!closed && best != null) {
            renewIfDue(best);
            surroundings.loop().schedule(this::look, Math.min(LOOK_MILLIS, millisLeftOf(own())), TimeUnit.MILLISECONDS);
        }
    }

    private void review() {
        held.values().removeIf(each -> millisLeftOf(each.ticket()) <= 0);
        best = held.values().stream()
                .max(Comparator.comparingLong(each -> each.ticket().expiresAt()))
                .orElse(best);
        if (held.isEmpty() && best != null && !closed) {
            closed = true;
            onLapsed.run();
        }
    }

    private void renewIfDue(Held known) {
        if (2 * millisLeftOf(known.ticket()) < known.lifeMillis()) {
            ask(known.token());
        }
    }
}
