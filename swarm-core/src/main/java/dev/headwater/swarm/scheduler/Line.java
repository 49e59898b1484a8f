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
    /** More than any time or count within a rank. */
    private static final long RANK_APART = 1L << 56;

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
                case BY_NEED -> first(Line::neediestFirst);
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

    /**
     * Viewers about to stall, by their deadlines. Then new pieces for those that play, the oldest first, without which
     * all of them would stall. Newcomers get what is left, which is the origin's part in Lemma 1 of D'Acunto et al.
     * Within each kind, those that share come first.
     */
    private static long neediestFirst(Client client) {
        int rank = switch (client.reason) {
            case DEADLINE -> 0;
            case MISSING, SEED, STARTUP -> client.state.standing().hasBegun() ? 1 : 2;
            case READER -> 3;
        };
        return (2 * rank + (client.state.shares() ? 0 : 1)) * RANK_APART + (rank == 0 ? client.dueAt : client.arrival);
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
