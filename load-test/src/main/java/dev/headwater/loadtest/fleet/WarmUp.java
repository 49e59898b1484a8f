package dev.headwater.loadtest.fleet;

import dev.headwater.agent.StandIn;
import dev.headwater.loadtest.player.Programme;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.swarm.policy.Policy;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Warms up the JVM by running small load tests against a stub origin in this process. Otherwise the JIT compiler would
 * work on the agent's code just as the viewers arrive, and take a processor from them. The origin under test sees none
 * of this.
 */
public final class WarmUp {

    private static final int VIEWERS = 40;
    private static final double ROUND_SECONDS = 2;
    /** The longest that a round takes, including the time for its agents to start and to leave. */
    private static final Duration LONGEST_ROUND = Duration.ofSeconds(4);

    private static final int VIEWERS_PER_ROUND = 50;
    private static final int MAX_ROUNDS = 8;

    private WarmUp() {}

    /**
     * How many rounds to run. A larger audience gets more, because it has less processor time to spare. The warm-up
     * never runs past the plan's start time.
     */
    public static int roundsFor(Plan plan) {
        long wanted = plan.plain() ? 0 : Math.min(MAX_ROUNDS, plan.largestAudience() / VIEWERS_PER_ROUND);
        long fitting = plan.startAt()
                .map(start -> Duration.between(Instant.now(), start).dividedBy(LONGEST_ROUND) - 1)
                .orElse(wanted);
        return (int) Math.max(0, Math.min(wanted, fitting));
    }

    public static void play(int rounds) throws IOException, InterruptedException {
        for (int round = 0; round < rounds; round++) {
            try (StandIn origin = new StandIn();
                    Fleet fleet = new Fleet(planFor(origin, round))) {
                fleet.run(now -> {
                    if (now.seconds() >= ROUND_SECONDS) {
                        fleet.stop();
                    }
                });
            }
        }
    }

    private static Plan planFor(StandIn origin, int round) {
        Draft crowd = Draft.blank("warm-up", "")
                .with(Key.PEERS.path(), Integer.toString(VIEWERS))
                .with(Key.ARRIVAL_PATTERN.path(), "even")
                .with(Key.ARRIVAL_RATE.path(), VIEWERS + "/s")
                .with(Key.UPLOAD.path(), "20mbit");
        return new Plan(
                origin.url(),
                Policy.DEFAULT,
                Programme.of(origin.title(), Optional.empty(), Long.MAX_VALUE),
                Staging.of(crowd),
                round,
                Shard.WHOLE,
                false,
                InetAddress.getLoopbackAddress(),
                Duration.ofMinutes(1),
                Optional.empty(),
                null);
    }
}
