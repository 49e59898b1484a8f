package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The peers that wait for a slot, and the policy's rule for who is next. */
final class Line {
    /** One that has not asked again this long after its wait ended has no more need. */
    private static final long GRACE_MILLIS = 2_000;

    private final Policy.Serving serving;
    private final SeededRandom random;
    /** In order of joining. */
    private final Set<Client> waiting = new LinkedHashSet<>();

    Line(Policy.Serving serving, SeededRandom random) {
        this.serving = serving;
        this.random = random;
    }

    /** One that is in line already keeps its place. */
    void join(Client client) {
        waiting.add(client);
    }

    void leave(Client client) {
        waiting.remove(client);
    }

    int length() {
        return waiting.size();
    }

    @Nullable
    Client takeNext(long now) {
        while (!waiting.isEmpty()) {
            Client next = switch (serving) {
                case FIRST_COME -> waiting.iterator().next();
                case BY_CHANCE -> anyone();
                case RARE_TO_NEWCOMERS -> first(Line::newPeersFirst);
                case URGENT_THEN_NEWCOMERS -> first(Line::lowBuffersFirst);
                case OLDEST, OLDEST_ACTIVELY -> oldestInFlashCrowd(anyone());
            };
            waiting.remove(next);
            if (now - next.heardAt <= OriginScheduler.WAIT_MILLIS + GRACE_MILLIS) {
                return next;
            }
        }
        return null;
    }

    /** Carlsson et al., 4.1: those that have not begun to play, and among them whoever has been sent least. */
    private static long newPeersFirst(Client client) {
        return client.state.standing().hasBegun() ? Long.MAX_VALUE : client.bytesGranted;
    }

    /** Carlsson et al., 4.2: ahead of those, by the same rule, the ones whose buffer is low. */
    private static long lowBuffersFirst(Client client) {
        return client.state.standing() == Standing.LOW_BUFFER
                ? Long.MIN_VALUE + client.bytesGranted
                : newPeersFirst(client);
    }

    /** D'Acunto et al., V-B: the oldest can get new pieces nowhere else. Chance has already chosen among the titles. */
    private Client oldestInFlashCrowd(Client drawn) {
        Audience audience = drawn.audience;
        return audience.isFlashCrowd()
                ? first(client -> client.audience.equals(audience) ? client.arrival : Long.MAX_VALUE)
                : drawn;
    }

    private Client anyone() {
        return waiting.stream().skip(random.nextInt(waiting.size())).findFirst().orElseThrow();
    }

    /** The one with the least key; ties fall by chance. */
    private Client first(ToLongFunction<Client> key) {
        List<Client> tied = new ArrayList<>();
        long least = Long.MAX_VALUE;
        for (Client client : waiting) {
            long own = key.applyAsLong(client);
            if (own < least) {
                least = own;
                tied.clear();
            }
            if (own == least) {
                tied.add(client);
            }
        }
        return tied.get(random.nextInt(tied.size()));
    }
}
