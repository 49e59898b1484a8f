package dev.headwater.swarm.engine.internal.playback;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlayerDetectorTest {
    private final PlayerDetector detector = new PlayerDetector();

    /** Each segment plays for 4 s. The reader waits for it, and then rests before it asks for the next. */
    @ParameterizedTest
    @CsvSource({
        "a player with a full buffer, 500, 3500, true",
        "the same behind slow peers, 3400, 600, true",
        "a player that is filling its buffer, 1000, 0, false",
        "a copy over a link as fast as the video, 4000, 0, false",
        "a transcoder at three times real time, 100, 1200, false",
        "a copy that is suspended now and then, 100, 20000, false"
    })
    void onlyAReaderThatKeepsToRealTimeByChoiceIsAPlayer(String reader, long waits, long rests, boolean isPlayer) {
        for (int segment = 0; segment < 20; segment++) {
            detector.onRead(4_000L * segment, (4_000 - waits - rests) * segment, false);
            detector.advance(waits, true);
            detector.advance(rests, false);
        }

        assertThat(detector.isPlayer()).as(reader).isEqualTo(isPlayer);
    }

    @Test
    void aPlayerThatSuddenlyReadsFurtherAheadMustRestAgain() {
        detector.onRead(28_000, 30_000, false);
        detector.advance(4_000, false);
        detector.onRead(32_000, 30_000, false);
        assertThat(detector.isPlayer()).isTrue();

        detector.onRead(36_000, 34_000, false);

        assertThat(detector.isPlayer()).isFalse();
    }

    @Test
    void aReaderFarAheadIsCopyingUnlessItReportsABuffer() {
        assertThat(List.of(detector.isCopying(34_000), detector.isCopying(60_000)))
                .containsExactly(false, true);

        detector.onRead(0, 0, true);

        assertThat(detector.isCopying(60_000)).isFalse();
    }
}
