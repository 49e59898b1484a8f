package dev.headwater.swarm.scheduler.internal.queue;

import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.ToLongFunction;

/** A rule for which waiting client gets the next free upload slot. */
public enum QueueOrder {
    /** The client that has waited longest. */
    FIRST_COME,
    /** Any client, with equal probability. */
    RANDOM,
    /** Clients that have not begun to play, starting with the one that has been sent least (Carlsson et al., 4.1). */
    NEW_PEERS_FIRST,
    /** As {@link #NEW_PEERS_FIRST}, but clients whose buffer is low go ahead of those (Carlsson et al., 4.2). */
    LOW_BUFFERS_FIRST,
    /**
     * In a flash crowd the oldest client, since it can get new pieces from no other peer (D'Acunto et al., V-B).
     * Otherwise any client.
     */
    OLDEST_IN_FLASH_CROWD,
    /**
     * First the viewers that are about to stall, by deadline. Then those that are playing and need new pieces, oldest
     * first, because without new pieces the whole swarm would stall. Newcomers get the slots that are left, as in Lemma
     * 1 of D'Acunto et al., and readers that are ahead of real time come last. Within each class, peers that upload go
     * before those that do not.
     */
    MOST_URGENT_FIRST;

    /** The distance between the sort keys of two priority classes. It exceeds any deadline or arrival number. */
    private static final long CLASS_STRIDE = 1L << 56;

    /** Whether new viewers are kept waiting for as long as the playing ones are short of slots. */
    boolean protectsPlayingViewers() {
        return this == MOST_URGENT_FIRST;
    }

    /** Chooses one of the waiting clients, of which there is at least one. They are given in order of joining. */
    Client next(Collection<Client> waiting, SeededRandom random) {
        return switch (this) {
            case FIRST_COME -> waiting.iterator().next();
            case RANDOM -> any(waiting, random);
            case NEW_PEERS_FIRST -> lowest(waiting, QueueOrder::newPeerKey, random);
            case LOW_BUFFERS_FIRST -> lowest(waiting, QueueOrder::lowBufferKey, random);
            case OLDEST_IN_FLASH_CROWD -> oldestInFlashCrowd(waiting, random);
            case MOST_URGENT_FIRST -> lowest(waiting, QueueOrder::urgencyKey, random);
        };
    }

    private static long newPeerKey(Client client) {
        return client.state().standing().hasBegun() ? Long.MAX_VALUE : client.bytesGranted();
    }

    private static long lowBufferKey(Client client) {
        return client.state().standing() == Standing.LOW_BUFFER
                ? Long.MIN_VALUE + client.bytesGranted()
                : newPeerKey(client);
    }

    private static long urgencyKey(Client client) {
        int urgency = switch (client.request().reason()) {
            case DEADLINE -> 0;
            case MISSING, SEED, STARTUP -> client.state().standing().hasBegun() ? 1 : 2;
            case READER -> 3;
        };
        int priorityClass = 2 * urgency + (client.state().shares() ? 0 : 1);
        long withinClass = urgency == 0 ? client.request().deadlineMillis() : client.arrivalOrder();
        return priorityClass * CLASS_STRIDE + withinClass;
    }

    /** A random client decides which title is served, so that a flash crowd on one title cannot starve the others. */
    private static Client oldestInFlashCrowd(Collection<Client> waiting, SeededRandom random) {
        Client drawn = any(waiting, random);
        Audience audience = drawn.audience();
        return audience.isFlashCrowd()
                ? lowest(
                        waiting,
                        client -> client.audience().equals(audience) ? client.arrivalOrder() : Long.MAX_VALUE,
                        random)
                : drawn;
    }

    private static Client any(Collection<Client> waiting, SeededRandom random) {
        return waiting.stream().skip(random.nextInt(waiting.size())).findFirst().orElseThrow();
    }

    /** The client with the lowest key. Ties are broken at random. */
    private static Client lowest(Collection<Client> waiting, ToLongFunction<Client> keyOf, SeededRandom random) {
        List<Client> tied = new ArrayList<>();
        long lowest = Long.MAX_VALUE;
        for (Client client : waiting) {
            long key = keyOf.applyAsLong(client);
            if (key < lowest) {
                lowest = key;
                tied.clear();
            }
            if (key == lowest) {
                tied.add(client);
            }
        }
        return tied.get(random.nextInt(tied.size()));
    }
}
