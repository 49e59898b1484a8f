package dev.headwater.loadtest.fleet;

import dev.headwater.loadtest.player.Habits;
import dev.headwater.loadtest.player.Programme;
import dev.headwater.simulator.scenario.Cast;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.random.SeededRandom;
import java.net.InetAddress;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One process's part of a load test.
 *
 * @param token for a private title; all viewers show the same one
 * @param plain whether the viewers read from the origin, with no agents
 * @param peerHost where the agents listen for their peers
 * @param patience how long a viewer waits with nothing coming before it gives up
 * @param startAt the moment from which arrivals count, the same for all shards; without one, as soon as all is ready
 */
public record Plan(
        URI server,
        Policy policy,
        Programme programme,
        Staging staging,
        long seed,
        Shard shard,
        boolean plain,
        InetAddress peerHost,
        Duration patience,
        Optional<Instant> startAt,
        @Nullable ViewerToken token) {

    /** This shard's viewers, in order of arrival. With the same seed, the simulator meets the same ones. */
    public List<Cast.Viewer> cast() {
        List<Cast.Viewer> all = Cast.draw(staging.draft().build(), new SeededRandom(seed));
        return IntStream.range(0, all.size())
                .filter(shard::runs)
                .mapToObj(all::get)
                .toList();
    }

    /** How many of them are there at once, at the most, if nobody stalls or quits. */
    public int largestAudience() {
        double[] arrivals =
                cast().stream().mapToDouble(Cast.Viewer::arrivalSeconds).toArray();
        double staySeconds = (double) (programme.durationMillis()
                        + staging.draft().build().habits().lingerMillis())
                / 1000;
        int most = 0;
        for (int oldest = 0, newest = 0; newest < arrivals.length; newest++) {
            while (arrivals[oldest] + staySeconds < arrivals[newest]) {
                oldest++;
            }
            most = Math.max(most, newest - oldest + 1);
        }
        return most;
    }

    Habits habitsOf(Cast.Viewer viewer, Scenario scenario) {
        Scenario.Playback playback = scenario.playback();
        return new Habits(
                playback.bufferMillis(),
                playback.late() == Scenario.Playback.Late.SKIP,
                playback.startMillis(),
                viewer.piecesWatched() == Integer.MAX_VALUE
                        ? Long.MAX_VALUE
                        : Math.max(1, (long) programme.durationMillis() * viewer.piecesWatched() / Staging.QUIT_STEPS),
                scenario.habits().seeks(),
                viewer.seed());
    }
}
