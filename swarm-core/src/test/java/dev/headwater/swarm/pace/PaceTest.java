package dev.headwater.swarm.pace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PaceTest {
    private static final int LOW = 0;
    private static final int HIGH = 1;
    private static final int SOUND = 2;
    private static final Ladders LADDERS = new PieceTimes(
                    new Timeline(
                            1000,
                            List.of(
                                    track(LOW, Ladders.MAIN, 100),
                                    track(HIGH, Ladders.MAIN, 400),
                                    track(SOUND, Ladders.AUDIO, 10))),
                    3)
            .ladders();

    private final OriginRate rate = new OriginRate();

    private static Timeline.Track track(int piece, String ladder, int bytesPerSecond) {
        return new Timeline.Track(
                "", List.of(), List.of(new Timeline.Cue(piece, 0)), new Timeline.Rung(ladder, bytesPerSecond));
    }

    @Test
    void aLowerRenditionComesAtTheLinksRateButNeverTooSlowlyToPlay() {
        assertThat(RenditionPace.of(LADDERS, LOW, 300)).isEqualTo(300);
        assertThat(RenditionPace.of(LADDERS, LOW, 20)).isEqualTo(125);
        assertThat(RenditionPace.of(LADDERS, HIGH, 300)).isEqualTo(500);
    }

    @Test
    void nothingIsHeldBackWhereNoChoiceCouldBeWrong() {
        assertThat(List.of(
                        RenditionPace.of(LADDERS, HIGH, 820),
                        RenditionPace.of(LADDERS, SOUND, 300),
                        RenditionPace.of(LADDERS, LOW, 820)))
                .containsOnly(RenditionPace.UNPACED);
    }

    @Test
    void roundTripsAndSilencesAreNoPartOfTheRate() {
        assertThat(rate.bytesPerSecond()).isEmpty();

        for (long at = 0; at < 50_000; at += 10_000) {
            receive(at, 1, 10_000, 0);
        }

        assertThat(rate.bytesPerSecond().orElseThrow()).isCloseTo(100_000, within(1.0));
        assertThat(rate.isStale(60_000)).isFalse();
        assertThat(rate.isStale(200_000)).isTrue();
        assertThat(LongStream.of(60_000, 200_000, 319_999, 320_000).filter(rate::takeProbeTurn))
                .containsExactly(200_000L, 320_000L);
    }

    @Test
    void itFollowsALinkThatNarrows() {
        receive(0, 10, 100_000, 0);
        receive(20_000, 20, 5_000, 0);

        assertThat(rate.bytesPerSecond().orElseThrow()).isCloseTo(50_000, within(2000.0));
    }

    @Test
    void neighboursNeitherRaiseTheRateNorLowerItBySharingTheLink() {
        receive(0, 2, 10_000, 0);

        receive(5_000, 10, 2_000, 8_000);
        assertThat(rate.bytesPerSecond().orElseThrow()).isCloseTo(100_000, within(1.0));
        receive(20_000, 10, 10_000, 1_000_000);
        assertThat(rate.bytesPerSecond().orElseThrow()).isCloseTo(100_000, within(1.0));
    }

    /** After a round trip of 200 ms, so many bytes come every 100 ms. */
    private void receive(long askedAt, int seconds, int fromOrigin, int fromPeers) {
        rate.onFlowBegun(askedAt + 200, askedAt);
        for (int step = 1; step <= 10 * seconds; step++) {
            rate.onPeerBytes(fromPeers);
            rate.onOriginBytes(askedAt + 200 + 100L * step, fromOrigin);
        }
        rate.onFlowEnded();
    }
}
