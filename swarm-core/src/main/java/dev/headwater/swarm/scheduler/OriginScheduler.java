package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import dev.headwater.swarm.scheduler.internal.egress.EgressSlots;
import dev.headwater.swarm.scheduler.internal.ledger.Ledger;
import dev.headwater.swarm.scheduler.internal.queue.WaitQueue;
import dev.headwater.swarm.scheduler.internal.seeding.PieceChooser;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Shares the origin's egress among the peers that ask for pieces, across all titles. It does no I/O: each event is
 * passed in with the time in milliseconds. After each event, the caller notifies the peers that {@link #pollCall()}
 * returns, and arranges to call {@link #onWakeUp} at {@link #nextWakeUp()}. It is not thread-safe.
 *
 * <p>The egress limit is divided into upload slots, as in the papers. A peer that finds none free waits in a queue.
 * When its turn comes, a slot is reserved for it and it is <em>called</em>, which tells it to ask again. The papers'
 * servers choose among all waiting peers at the moment that a slot becomes free, and calling does the same. If peers
 * polled, the slot would lie idle, and a request that was held open would name a piece that is out of date by then.
 *
 * <pre>
 * asking   to referred  when it has time to spare, and the ledger knows of peers with all that it lacks
 * asking   to sending   when a slot is reserved for it
 * asking   to queued    when none is
 * queued   to called    when a slot is free, and the policy puts it first
 * called   to asking    at once, or else the slot goes to another peer
 * sending  to queued    when the piece has been sent, if the origin is the swarm's seeder
 * </pre>
 */
public final class OriginScheduler {
    public static final long UNLIMITED = Long.MAX_VALUE;
    public static final long NEVER = Long.MAX_VALUE;

    private final SeededRandom random;
    private final boolean isSeeder;
    private final EgressSlots slots;
    private final WaitQueue queue;
    private final Ledger ledger;
    private final PieceChooser chooser;
    private final ClientTable clients;
    private final Queue<PeerId> calls = new ArrayDeque<>();

    /** The limit is in bytes a second. This class only decides who gets it, and the caller paces its sockets to it. */
    public OriginScheduler(Policy policy, Tuning tuning, long egressLimit, long seed) {
        SchedulerProfile profile = SchedulerProfile.of(policy);
        this.random = new SeededRandom(seed);
        this.isSeeder = policy.originIsSeeder();
        this.slots = new EgressSlots(egressLimit);
        this.queue = new WaitQueue(profile.queueOrder(), random);
        SchedulerProfile.Context context = new SchedulerProfile.Context(tuning, egressLimit, slots, random);
        this.ledger = profile.ledger().apply(context);
        this.chooser = profile.chooser().apply(context);
        this.clients = new ClientTable(
                tuning.number(Setting.FLASH_CROWD_THRESHOLD),
                profile.slotsPerStream().applyAsInt(tuning),
                slots,
                this::onForgotten);
    }

    /** Replicas that get the same events, and the same seed before each, decide alike even if they started apart. */
    public void reseed(long seed) {
        random.reseed(seed);
    }

    /** Answers a request. If the answer is an {@link OriginAnswer.Piece}, the caller later calls {@link #onSent}. */
    public OriginAnswer onRequest(long now, ScheduledTitle title, Ask ask) {
        Client client = clients.onRequest(now, title, ask);
        OriginAnswer answer = ledger.answer(now, client);
        if (!(answer instanceof OriginAnswer.Piece needed)) {
            withdraw(client);
            onWakeUp(now);
            return answer;
        }
        if (!slots.isReservedFor(client)) {
            queue.add(client);
        }
        onWakeUp(now);
        if (!slots.isReservedFor(client)) {
            queue.onToldToWait(now, client);
            return new OriginAnswer.Wait(WaitQueue.MAX_WAIT_MILLIS);
        }
        return grant(now, client, ask.reason() == Reason.SEED ? chooser.choose(client) : needed.piece());
    }

    /** Reports that a piece has been sent, or that its receiver has closed the connection. */
    public void onSent(long now, PeerId peer, int piece) {
        Client client = clients.onActive(now, peer);
        // A seeder's client is about to ask again. Queueing it now lets it compete for the slot that it has just freed.
        if (client != null && slots.release(client, piece) && isSeeder && !slots.isReservedFor(client)) {
            queue.add(client);
        }
        onWakeUp(now);
    }

    /** Reports that a waiting peer has closed its connection. */
    public void onHangUp(long now, PeerId peer) {
        Client client = clients.find(peer);
        if (client != null) {
            withdraw(client);
        }
        onWakeUp(now);
    }

    /** Drops whatever has expired, and gives the free slots to waiting peers. */
    public void onWakeUp(long now) {
        slots.expire(now);
        clients.expire(now);
        ledger.expire(now);
        while (slots.hasFreeSlot()) {
            Client next = queue.poll(now);
            if (next == null) {
                return;
            }
            // If its pieces have gone to other peers while it waited, it needs no slot: it is called to be referred.
            if (ledger.hasPieceFor(now, next)) {
                slots.reserve(now, next);
            }
            calls.add(next.id());
        }
    }

    /** The next peer to tell that its turn has come, or null when there is none. */
    public @Nullable PeerId pollCall() {
        return calls.poll();
    }

    /** When to call {@link #onWakeUp} unless another event comes first; may be {@link #NEVER}. */
    public long nextWakeUp() {
        if (queue.size() == 0) {
            return NEVER;
        }
        return Math.min(slots.nextExpiry(), slots.hasFreeSlot() ? queue.resumesAt() : NEVER);
    }

    /** How many audiences of at least {@code leastSize} peers are in a flash crowd, as of the last event. */
    public int flashCrowds(int leastSize) {
        return clients.flashCrowds(leastSize);
    }

    /** How many peers of each audience have asked lately, as of the last event. The map is a copy. */
    public Map<ScheduledTitle, Integer> audienceSizes() {
        return clients.audienceSizes();
    }

    /** How many peers are waiting for a slot. */
    public int waiting() {
        return queue.size();
    }

    private OriginAnswer grant(long now, Client client, int piece) {
        int bytes = client.audience().title().lengthOf(piece);
        calls.remove(client.id());
        ledger.onSending(now, client, piece);
        slots.occupy(now, client, piece, bytes);
        client.onGranted(bytes);
        return new OriginAnswer.Piece(piece);
    }

    private void withdraw(Client client) {
        queue.remove(client);
        slots.cancelReservation(client);
    }

    private void onForgotten(Client client) {
        queue.remove(client);
        ledger.onForgotten(client);
        if (client.audience().size() == 0) {
            chooser.onAudienceEnded(client.audience());
        }
    }
}
