package dev.headwater.loadtest.player;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.loadtest.Titles;
import dev.headwater.loadtest.player.Score.State;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Timeline;
import java.util.Optional;
import java.util.OptionalLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PlaybackTest {

    private static final long NEVER = Long.MAX_VALUE;

    private Playback playback;

    @Test
    void itStartsWithTheFirstSegmentAndReadsNoFurtherThanItsBuffer() {
        begin(Habits.straightThrough(3_000));

        deliver(100, 2);
        assertThat(playback.score().state()).isEqualTo(State.STARTING);
        deliver(300, 3);

        assertThat(playback.wanted()).isEqualTo(Playback.NOTHING);
        assertThat(playback.bufferedMillis()).isEqualTo(4_000);
        playback.advance(300);
        assertThat(playback.nextWakeUp()).isEqualTo(1_300);
        deliver(1_300, 2);
        deliver(3_300, 2);
        playback.advance(99_000);
        assertThat(playback.score())
                .isEqualTo(new Score(State.FINISHED, 8_000, 300, 0, 0, 0, 0, 8, 0, 9 * Titles.PIECE));
    }

    @Test
    void aStallRunsFromTheMomentThatASegmentIsDueUntilItIsWhole() {
        begin(Habits.straightThrough(30_000));
        deliver(0, 4);

        deliver(2_700, 5);

        playback.advance(99_000);
        assertThat(playback.score())
                .isEqualTo(new Score(State.FINISHED, 8_000, 0, 1, 700, 0, 0, 8, 1, 9 * Titles.PIECE));
    }

    @Test
    void aPlayerThatSkipsGivesUpALateSegmentAndNeverWaits() {
        begin(new Habits(30_000, true, OptionalLong.empty(), NEVER, 0, 0));
        deliver(0, 3);

        playback.advance(2_500);
        assertThat(playback.wanted()).isEqualTo(3);
        deliver(2_500, 4);

        playback.advance(8_000);
        assertThat(playback.score()).isEqualTo(new Score(State.FINISHED, 8_000, 0, 0, 0, 0, 0, 8, 2, 7 * Titles.PIECE));
    }

    @Test
    void aFixedStartIsKeptAndAViewerQuitsWhereItMeantTo() {
        begin(new Habits(30_000, false, OptionalLong.of(1_500), 3_000, 0, 0));
        deliver(0, 9);

        playback.advance(99_000);

        assertThat(playback.score())
                .isEqualTo(new Score(State.FINISHED, 3_000, 1_500, 0, 0, 0, 0, 4, 0, 5 * Titles.PIECE));
    }

    @Test
    void whatAViewerThatGivesUpHadLeftIsLateAndWhatItNeverGotIsNotPlayed() {
        begin(Habits.straightThrough(30_000));
        deliver(0, 3);
        playback.advance(60_000);

        playback.giveUp();

        assertThat(playback.score())
                .isEqualTo(new Score(State.UNFINISHED, 2_000, 0, 1, 58_000, 0, 0, 8, 6, 3 * Titles.PIECE));
    }

    @Property(seed = "1")
    void anyViewerEndsAndItsTimesAddUp(@ForAll long seed) {
        SeededRandom random = new SeededRandom(seed);
        Manifest title = Titles.of(10, new Timeline.Rung(Ladders.MAIN, 9), new Timeline.Rung(Ladders.AUDIO, 1));
        Programme programme = Programme.of(title, Optional.empty(), NEVER);
        long quitMillis = 1 + random.nextInt(40_000);
        OptionalLong start = random.chance(0.3) ? OptionalLong.of(random.nextInt(3_000)) : OptionalLong.empty();
        playback = new Playback(
                programme,
                new Habits(1 + random.nextInt(9_000), random.chance(0.5), start, quitMillis, random.nextInt(4), seed),
                0);

        long now = 0;
        for (int events = 0; !playback.score().state().isOver(); events++) {
            assertThat(events).isLessThan(2_000);
            int wanted = playback.wanted();
            long comesAt = wanted == Playback.NOTHING ? NEVER : now + random.nextInt(900);
            now = Math.min(comesAt, playback.nextWakeUp());
            playback.advance(now);
            if (now == comesAt && playback.wanted() == wanted) {
                playback.onPiece();
            }
        }

        Score score = playback.score();
        assertThat(now - score.startupMillis() - score.stalledMillis() - score.seekingMillis())
                .isBetween(0L, quitMillis);
        assertThat(score.piecesLate()).isBetween(0, score.piecesDue());
        assertThat(score.bytesPlayed()).isBetween(0L, programme.bytes());
    }

    private void begin(Habits habits) {
        playback = new Playback(Titles.programme(4), habits, 0);
    }

    private void deliver(long now, int pieces) {
        for (int piece = 0; piece < pieces; piece++) {
            playback.advance(now);
            assertThat(playback.wanted()).isNotEqualTo(Playback.NOTHING);
            playback.onPiece();
        }
    }
}
