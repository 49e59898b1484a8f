package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Shares the origin's egress among the peers that ask for pieces, of all titles. Events go in with the time in
 * milliseconds. After each, the shell passes on what {@link #pollCall()} gives, and calls {@link #onWakeUp} at
 * {@link #nextWakeUp()}. It is not safe for several threads.
 *
 * <p>The egress limit is cut into upload slots, as in the papers. A peer that finds none free gets a place in line.
 * When its turn comes, a slot is kept for it and it is called, so that it asks for what it needs by then.
 *
 * <pre>
 * asking   to referred  when it has time, and the ledger knows of peers with all that it lacks
 * asking   to sending   when a slot is kept for it
 * asking   to in line   when none is
 * in line  to called    when a slot is free, and the policy puts it first
 * called   to asking    at once, or else the slot goes to another
 * sending  to in line   when the piece has gone, if the origin is the swarm's seeder
 * </pre>
 */
public final class OriginScheduler {
    public static final long UNLIMITED = Long.MAX_VALUE;
    public static final long NEVER = Long.MAX_VALUE;
    /** Short enough for any proxy to keep the response open. */
    static final long WAIT_MILLIS = 8_000;

    private final SeededRandom random;
    private final boolean seeds;
    private final int slotsPerStream;
    private final Clients clients;
    private final Line line;
    private final Slots slots;
    private final PieceChoice choice;
    private final @Nullable Ledgers ledgers;
    private final Queue<PeerId> calls = new ArrayDeque<>();

    /** The limit is in bytes a second. The shell holds its sockets to it; this class only decides who gets it. */
    public OriginScheduler(Policy policy, Tuning tuning, long egressLimit, long seed) {
        this.random = new SeededRandom(seed);
        this.seeds = policy.originIsSeeder();
        this.slotsPerStream = policy.picking() == Policy.Picking.WINDOW ? tuning.count(Setting.SUBSTREAMS) : 1;
        this.line = new Line(policy.serving(), random);
        this.clients = new Clients(tuning, line::leave);
        this.slots = new Slots(egressLimit);
        this.ledgers = policy.uses(Setting.LEDGER, tuning) ? new Ledgers(tuning, egressLimit) : null;
        this.choice = switch (policy.serving()) {
            case FIRST_COME, BY_CHANCE, OLDEST, BY_NEED -> PieceChoice.AS_ASKED;
            case RARE_TO_NEWCOMERS, URGENT_THEN_NEWCOMERS -> new RarePieces(tuning, egressLimit, random);
            case OLDEST_ACTIVELY ->
                egressLimit == UNLIMITED ? PieceChoice.AS_ASKED : new ActiveSeeding(tuning, egressLimit);
        };
    }

    /** Copies that get the same events, and the same seed before each, choose alike whenever they were made. */
    public void reseed(long seed) {
        random.reseed(seed);
    }

    /** A {@link OriginAnswer.Piece} is followed by {@link #onSent}. */
    public OriginAnswer onRequest(long now, ScheduledTitle title, Ask ask) {
        Client client = clients.onHeard(now, title, ask);
        client.slotRate = title.bytesPerSecond(ask.piece()) / slotsPerStream;
        int needed = neededBy(now, client);
        if (ledgers != null && needed == Ledger.NONE) {
            OriginAnswer referral = ledgers.of(client).refer(now, client);
            onHangUp(now, client.id);
            return referral;
        }
        if (!slots.isKeptFor(client)) {
            line.join(client);
        }
        onWakeUp(now);
        if (!slots.isKeptFor(client)) {
            return new OriginAnswer.Wait(WAIT_MILLIS);
        }
        calls.remove(client.id);
        int piece = ask.reason() == Reason.SEED ? choice.choose(client, ask.piece()) : needed;
        if (ledgers != null) {
            ledgers.of(client).onSending(now, client, piece);
        }
        slots.occupy(now, client, piece, title.lengthOf(piece));
        client.bytesGranted += title.lengthOf(piece);
        return new OriginAnswer.Piece(piece);
    }

    /** The piece has left, or its receiver has hung up. */
    public void onSent(long now, PeerId peer, int piece) {
        Client client = clients.onActive(now, peer);
        // A seeder's client is about to ask again, and must not lose its slot in the moment before it does.
        if (client != null && slots.vacate(client, piece) && seeds && !slots.isKeptFor(client)) {
            line.join(client);
        }
        onWakeUp(now);
    }

    /** A peer that was waiting has closed its connection. */
    public void onHangUp(long now, PeerId peer) {
        Client client = clients.find(peer);
        if (client != null) {
            line.leave(client);
            slots.giveUp(client);
        }
        onWakeUp(now);
    }

    public void onWakeUp(long now) {
        slots.expire(now);
        clients.forgetSilent(now);
        if (ledgers != null) {
            ledgers.forgetStale(now);
        }
        while (slots.hasRoom()) {
            Client next = line.takeNext(now);
            if (next == null) {
                return;
            }
            // If what it wanted has meanwhile gone to another, it is called only to be referred.
            if (neededBy(now, next) != Ledger.NONE) {
                slots.keep(now, next);
            }
            calls.add(next.id);
        }
    }

    /** The next peer whose turn has come, or null when there is none. */
    public @Nullable PeerId pollCall() {
        return calls.poll();
    }

    /** When to call {@link #onWakeUp} unless another event comes first; may be {@link #NEVER}. */
    public long nextWakeUp() {
        return line.length() == 0 ? NEVER : slots.nextExpiry();
    }

    /** How many audiences of at least so many peers are in a flash crowd, as of the last event. */
    public int flashCrowds(int leastSize) {
        return clients.flashCrowds(leastSize);
    }

    /** How many peers of each audience have asked lately, as of the last event. The map is the caller's to keep. */
    public Map<ScheduledTitle, Integer> audienceSizes() {
        return clients.audienceSizes();
    }

    /** How many peers are in line. */
    public int waiting() {
        return line.length();
    }

    /** The piece that the client's latest request should be answered with, or {@link Ledger#NONE} if peers have all. */
    private int neededBy(long now, Client client) {
        return ledgers != null && client.reason == Reason.MISSING
                ? ledgers.of(client).choose(now, client)
                : client.asked;
    }
}
