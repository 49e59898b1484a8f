package dev.headwater.swarm.engine.internal.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PeerDiscoveryTest {
    private final EngineFixture fixture = new EngineFixture(Policy.ADAPTIVE).joined();

    @Test
    void aSeekIsAnnouncedSoonAndAPeerThatNobodyDialsSaysSo() {
        assertThat(fixture.take(Command.AskTracker.class))
                .extracting(Command.AskTracker::whereabouts)
                .containsExactly(new Whereabouts(0, 0, true));

        fixture.at(90_000, false).pass(2000);
        assertThat(fixture.take(Command.AskTracker.class))
                .extracting(Command.AskTracker::whereabouts)
                .containsExactly(new Whereabouts(0, 90_000, true));

        fixture.joined().pass(3_600_000);
        assertThat(fixture.take(Command.AskTracker.class))
                .extracting(Command.AskTracker::whereabouts)
                .containsExactly(new Whereabouts(0, 90_000, false));
    }

    @ParameterizedTest
    @CsvSource({"true, 19", "false, 30"})
    void nearPeersAreDialledFirstAndOneThatCannotBeDialledFillsAllItsLinksItself(boolean dialledBefore, int dials) {
        if (dialledBefore) {
            fixture.engine.onConnected(0, 99, Samples.peerId(99), Samples.address(99), false);
        }
        fixture.engine.onTrackerReply(
                0,
                new AnnounceReply(
                        30,
                        0,
                        60,
                        IntStream.range(0, 50).mapToObj(Samples::address).toList(),
                        List.of(Samples.address(55))));

        assertThat(fixture.take(Command.Dial.class)).hasSize(dials).startsWith(new Command.Dial(Samples.address(55)));
    }
}
