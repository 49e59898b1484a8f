package dev.headwater.swarm.engine.internal.availability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.engine.internal.profile.ProfileTable;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SwarmSizeTest {
    @ParameterizedTest
    @ValueSource(ints = {10, 100, 500, 1500})
    void theMedianEstimateIsNearTheTrueSize(int size) {
        List<PeerAddress> others =
                IntStream.range(1, size).mapToObj(Samples::address).toList();
        SeededRandom random = new SeededRandom(size);
        double[] estimates = new double[101];

        for (int peer = 0; peer < estimates.length; peer++) {
            SwarmSizeEstimator estimate = new SwarmSizeEstimator(Tuning.DEFAULTS);
            Set<PeerAddress> neighbours = Set.copyOf(random.sample(others, 30));
            for (int reply = 0; reply < 5; reply++) {
                estimate.onTrackerReply(new AnnounceReply(30, 0, 0, random.sample(others, 50)), neighbours);
            }
            estimates[peer] = estimate.peers();
        }

        Arrays.sort(estimates);
        assertThat(estimates[50]).isCloseTo(size, within(size * 0.1));
    }

    @Test
    void withNoOverlapAtAllTheTrackersCountIsTaken() {
        SwarmSizeEstimator estimate = new SwarmSizeEstimator(Tuning.DEFAULTS);

        estimate.onTrackerReply(
                new AnnounceReply(30, 0, 90_000, List.of(Samples.address(1), Samples.address(2))),
                Set.of(Samples.address(3), Samples.address(4), Samples.address(5)));

        assertThat(estimate.peers()).isEqualTo(90_000);
    }

    @Test
    void theTrackersCountCanBeTakenInstead() {
        SwarmSizeEstimator estimate = new SwarmSizeEstimator(Tuning.DEFAULTS.with("smpr-tracker-count", "true"));

        estimate.onTrackerReply(new AnnounceReply(30, 40, 2, List.of()), Set.of());

        assertThat(estimate.peers()).isEqualTo(42);
    }

    @Test
    void theModeSwitchesAtTheThresholdAndBackBelowIt() {
        ModeSwitch mode = new ModeSwitch(ModeSwitch.Rule.BY_SWARM_SIZE, Tuning.DEFAULTS);

        List<Boolean> large = Stream.of(479, 480, 440, 431, 470)
                .map(peers -> {
                    mode.onEstimate(peers, 600, 1);
                    return mode.current() == Mode.LARGE_NETWORK;
                })
                .toList();

        assertThat(large).containsExactly(false, true, true, false, false);
    }

    @Test
    void theWantedPiecesCanBeTakenForX() {
        ModeSwitch mode =
                new ModeSwitch(ModeSwitch.Rule.BY_SWARM_SIZE, Tuning.DEFAULTS.with("smpr-wanted-pieces", "true"));

        mode.onEstimate(50, 600, 60);

        assertThat(mode.current()).isEqualTo(Mode.LARGE_NETWORK);
    }

    @Test
    void mprNeverLeavesSmallNetworkMode() {
        ModeSwitch mode = new ModeSwitch(
                ProfileTable.profileOf(Policy.MPR, Tuning.DEFAULTS).mode(), Tuning.DEFAULTS);

        mode.onEstimate(1e6, 600, 600);

        assertThat(mode.current()).isEqualTo(Mode.SMALL_NETWORK);
    }
}
