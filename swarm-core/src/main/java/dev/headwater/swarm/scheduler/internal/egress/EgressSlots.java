package dev.headwater.swarm.scheduler.internal.egress;

import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The egress limit, divided into upload slots. A slot is first reserved for a client, and then occupied by the piece
 * that the client asks for. Every slot expires, so a peer that has gone or stopped reading cannot keep one.
 *
 * <p>A slot passes to another client only between pieces. A piece has one sender, so stopping in the middle of one
 * would waste all that had been sent of it.
 */
public final class EgressSlots {
    /** How long a client has to ask for a piece once a slot is reserved for it. */
    public static final long RESERVATION_MILLIS = 1_000;

    /** The piece of a slot that is reserved and not yet occupied. */
    private static final int RESERVED = -1;
    /** The limit counts as used up at this share of it, so that rounding cannot make room for one slot too many. */
    private static final double FULL = 1 - 1e-6;

    private final long limitBytesPerSecond;
    private final Map<Use, Slot> byUse = new HashMap<>();
    private final NavigableSet<Slot> byExpiry =
            new TreeSet<>(Comparator.comparingLong(Slot::expiresAt).thenComparingLong(Slot::sequence));
    private final Map<Client, Integer> transfersByClient = new HashMap<>();
    private final Map<AudiencePiece, Integer> transfersByPiece = new HashMap<>();
    private double usedBytesPerSecond;
    private long nextSequence;

    public EgressSlots(long limitBytesPerSecond) {
        this.limitBytesPerSecond = limitBytesPerSecond;
    }

    public boolean hasFreeSlot() {
        return usedBytesPerSecond < limitBytesPerSecond * FULL;
    }

    public void reserve(long now, Client client) {
        open(new Use(client, RESERVED), now + RESERVATION_MILLIS);
    }

    public boolean isReservedFor(Client client) {
        return byUse.containsKey(new Use(client, RESERVED));
    }

    public void cancelReservation(Client client) {
        close(new Use(client, RESERVED));
    }

    /** Turns the client's reservation into a transfer, which may last twice as long as the piece should take. */
    public void occupy(long now, Client client, int piece, int bytes) {
        cancelReservation(client);
        double bytesPerSecond = Math.min(client.request().slotBytesPerSecond(), (double) limitBytesPerSecond);
        open(new Use(client, piece), now + RESERVATION_MILLIS + (long) (2_000.0 * bytes / bytesPerSecond));
    }

    /** Frees the slot of a transfer that has ended. Returns false if it had already expired. */
    public boolean release(Client client, int piece) {
        return close(new Use(client, piece));
    }

    public boolean isSendingTo(Client client) {
        return transfersByClient.containsKey(client);
    }

    /** Whether the piece is on its way to any client of the audience. */
    public boolean isSending(Audience audience, int piece) {
        return transfersByPiece.containsKey(new AudiencePiece(audience, piece));
    }

    public void expire(long now) {
        while (nextExpiry() <= now) {
            close(byExpiry.first().use());
        }
    }

    /** When the next slot expires, or {@link Long#MAX_VALUE} if none is in use. */
    public long nextExpiry() {
        return byExpiry.isEmpty() ? Long.MAX_VALUE : byExpiry.first().expiresAt();
    }

    private void open(Use use, long expiresAt) {
        close(use);
        Slot slot = new Slot(use, use.client().request().slotBytesPerSecond(), expiresAt, nextSequence++);
        byUse.put(use, slot);
        byExpiry.add(slot);
        count(slot, 1);
    }

    private boolean close(Use use) {
        Slot slot = byUse.remove(use);
        if (slot != null) {
            byExpiry.remove(slot);
            count(slot, -1);
        }
        return slot != null;
    }

    private void count(Slot slot, int change) {
        // Going back to exactly 0 when idle keeps rounding errors from adding up.
        usedBytesPerSecond = byUse.isEmpty() ? 0 : usedBytesPerSecond + change * slot.bytesPerSecond();
        Use use = slot.use();
        if (use.piece() != RESERVED) {
            addTo(transfersByClient, use.client(), change);
            addTo(transfersByPiece, new AudiencePiece(use.client().audience(), use.piece()), change);
        }
    }

    /** Changes a count, and removes it when it reaches 0. */
    private static <K> void addTo(Map<K, Integer> counts, K key, int change) {
        counts.merge(key, change, (before, more) -> before + more == 0 ? null : before + more);
    }

    private record Use(Client client, int piece) {}

    private record AudiencePiece(Audience audience, int piece) {}

    private record Slot(Use use, double bytesPerSecond, long expiresAt, long sequence) {}
}
