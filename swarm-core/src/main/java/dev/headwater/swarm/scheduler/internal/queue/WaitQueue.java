package dev.headwater.swarm.scheduler.internal.queue;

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

    private final QueueOrder order;
    private final SeededRandom random;
    private final Set<Client> waiting = new LinkedHashSet<>();

    public WaitQueue(QueueOrder order, SeededRandom random) {
        this.order = order;
        this.random = random;
    }

    /** Adds a client at the end. One that is already waiting keeps its place. */
    public void add(Client client) {
        waiting.add(client);
    }

    public void remove(Client client) {
        waiting.remove(client);
    }

    public int size() {
        return waiting.size();
    }

    /** Removes and returns the client to serve next, or null. Clients that have stopped asking are dropped. */
    public @Nullable Client poll(long now) {
        while (!waiting.isEmpty()) {
            Client next = order.next(waiting, random);
            waiting.remove(next);
            if (now - next.lastHeardMillis() <= MAX_WAIT_MILLIS + GRACE_MILLIS) {
                return next;
            }
        }
        return null;
    }
}
