package dev.headwater.swarm.scheduler;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** The egress limit, cut into upload slots. Each slot lapses by itself, so no absent or stuck peer can keep one. */
final class Slots {
    /** How long a peer that is called has to ask. */
    static final long KEPT_MILLIS = 1_000;

    private static final int KEPT = -1;
    /** Forty fortieths must make one whole, whatever the rounding. */
    private static final double FULL = 1 - 1e-6;

    private final long limit;
    private final Map<Use, Slot> byUse = new HashMap<>();
    private final NavigableSet<Slot> byExpiry =
            new TreeSet<>(Comparator.comparingLong(Slot::expiresAt).thenComparingLong(Slot::number));
    private double usedRate;
    private long opened;

    Slots(long limit) {
        this.limit = limit;
    }

    boolean hasRoom() {
        return usedRate < limit * FULL;
    }

    void keep(long now, Client client) {
        open(new Use(client, KEPT), now + KEPT_MILLIS);
    }

    boolean isKeptFor(Client client) {
        return byUse.containsKey(new Use(client, KEPT));
    }

    void giveUp(Client client) {
        close(new Use(client, KEPT));
    }

    /** Puts the slot that was kept for the client to use, for twice as long as the piece should take. */
    void occupy(long now, Client client, int piece, int bytes) {
        giveUp(client);
        open(
                new Use(client, piece),
                now + KEPT_MILLIS + (long) (2_000.0 * bytes / Math.min(client.slotRate, (double) limit)));
    }

    /** Returns whether the slot had not lapsed. */
    boolean vacate(Client client, int piece) {
        return close(new Use(client, piece));
    }

    void expire(long now) {
        while (nextExpiry() <= now) {
            close(byExpiry.first().use());
        }
    }

    long nextExpiry() {
        return byExpiry.isEmpty() ? OriginScheduler.NEVER : byExpiry.first().expiresAt();
    }

    private void open(Use use, long expiresAt) {
        close(use);
        Slot slot = new Slot(use, use.client().slotRate, expiresAt, opened++);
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
        usedRate = byUse.isEmpty() ? 0 : usedRate + change * slot.rate();
        if (slot.use().piece() != KEPT) {
            slot.use().client().transfers += change;
            slot.use().client().audience.onSending(slot.use().piece(), change);
        }
    }

    private record Use(Client client, int piece) {}

    private record Slot(Use use, double rate, long expiresAt, long number) {}
}
