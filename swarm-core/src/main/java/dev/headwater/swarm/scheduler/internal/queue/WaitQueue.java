package dev.headwater.swarm.scheduler.internal.queue;

import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The clients that wait for an upload slot. */
public final class WaitQueue {
    /** The longest that a peer is told to wait. It is short enough for any proxy to keep the response open. */
    public static final long MAX_WAIT_MILLIS = 8_000;

    /** A peer that has not asked again this long after its wait ended no longer needs a slot. */
    private static final long GRACE_MILLIS = 2_000;

    /**
     * A viewer leaves the queue for a moment after each piece, and a new viewer would take its slot then. So for this
     * long after a playing viewer has had to wait, new viewers get no slot.
     */
    private static final long NEWCOMER_PAUSE_MILLIS = 1_000;

    private final QueueOrder order;
    private final SeededRandom random;
    private final Set<Client> waiting = new LinkedHashSet<>();
    private long newcomersPausedUntil = Long.MIN_VALUE;
    private boolean isHoldingBack;

    public WaitQueue(QueueOrder order, SeededRandom random) {
        this.order = order;
        this.random = random;
    }

    /** Adds a client at the end. One that is already waiting keeps its place. */
    public void add(Client client) {
        waiting.add(client);
    }

    /** The client has found no free slot. */
    public void onToldToWait(long now, Client client) {
        boolean isPlaying =
                client.state().standing().hasBegun() && client.request().reason() != Reason.READER;
        if (isPlaying && order.protectsPlayingViewers()) {
            newcomersPausedUntil = now + NEWCOMER_PAUSE_MILLIS;
        }
    }

    /** When new viewers may be served again, or {@link Long#MAX_VALUE} if {@link #poll} has passed over none. */
    public long resumesAt() {
        return isHoldingBack ? newcomersPausedUntil : Long.MAX_VALUE;
    }

    public void remove(Client client) {
        waiting.remove(client);
    }

    public int size() {
        return waiting.size();
    }

    /** Removes and returns the client to serve next, or null. Clients that have stopped asking are dropped. */
    public @Nullable Client poll(long now) {
        isHoldingBack = false;
        while (!waiting.isEmpty()) {
            Client next = order.next(waiting, random);
            if (now < newcomersPausedUntil && !next.state().standing().hasBegun()) {
                isHoldingBack = true;
                return null;
            }
            waiting.remove(next);
            if (now - next.lastHeardMillis() <= MAX_WAIT_MILLIS + GRACE_MILLIS) {
                return next;
            }
        }
        return null;
    }
}
