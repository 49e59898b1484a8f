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
 * The configuration of one process's part of a load test.
 *
 * @param programme the requests that each player makes
 * @param staging the scenario
 * @param token the viewer token for a private title, which all viewers share
 * @param plain whether the viewers read straight from the origin, with no agents
 * @param peerHost the address on which the agents listen for peers
 * @param patience how long a viewer waits without receiving a piece before it gives up
 * @param startAt the time from which arrivals count, the same for all shards; if empty, as soon as the process is ready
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

    /** This shard's viewers, in order of arrival. With the same seed, the simulator draws the same viewers. */
    public List<Cast.Viewer> cast() {
        List<Cast.Viewer> all = Cast.draw(staging.draft().build(), new SeededRandom(seed));
        return IntStream.range(0, all.size())
                .filter(shard::runs)
                .mapToObj(all::get)
                .toList();
    }

    /** The peak number of this shard's concurrent viewers, if none stalls or quits. */
    public int largestAudience() {
        double[] arrivals =
                cast().stream().mapToDouble(Cast.Viewer::arrivalSeconds).toArray();
        double staySeconds = (double) (programme.durationMillis()
                        + staging.draft().build().habits().lingerMillis())
                / 1000;
        int peak = 0;
        for (int oldest = 0, newest = 0; newest < arrivals.length; newest++) {
            while (arrivals[oldest] + staySeconds < arrivals[newest]) {
                oldest++;
            }
            peak = Math.max(peak, newest - oldest + 1);
        }
        return peak;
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
