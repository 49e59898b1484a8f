package dev.headwater.loadtest.player;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.loadtest.Titles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Ladders;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ProgrammeTest {

    private final Manifest ladder = Titles.of(
            2,
            new Timeline.Rung(Ladders.MAIN, 10),
            new Timeline.Rung(Ladders.MAIN, 90),
            new Timeline.Rung(Ladders.AUDIO, 1),
            new Timeline.Rung(Ladders.AUDIO, 1),
            new Timeline.Rung(Ladders.SUBTITLES, 1),
            Timeline.Rung.NONE);

    @Test
    void theHighestRenditionAndOneAudioTrackAreReadSideBySide() {
        assertThat(filesOf(Programme.of(ladder, Optional.empty(), Long.MAX_VALUE)))
                .containsExactly("index.m3u8", "1-0.ts", "2-0.ts", "1-1.ts", "2-1.ts");
    }

    @Test
    void aRenditionCanBeNamedAndTheTitleCutShort() {
        Programme programme = Programme.of(ladder, Optional.of("track0"), 1_500);

        assertThat(filesOf(programme)).containsExactly("index.m3u8", "0-0.ts", "2-0.ts");
        assertThat(programme.durationMillis()).isEqualTo(1_500);
        assertThatThrownBy(() -> Programme.of(ladder, Optional.of("track2"), 1))
                .hasMessageEndingWith("The choices are track0, track1");
    }

    @Test
    void aFileThatLiesInThePieceWithItsIndexPlaysForItsWholeLength() {
        Manifest whole = Titles.of(1, Timeline.Rung.NONE);
        Timeline indexAlone = new Timeline(900, List.of(new Timeline.Track("", List.of(0), List.of())));
        Manifest tiny = new Manifest(
                whole.metainfo(),
                whole.infoHash(),
                Bytes.fromHex(whole.revision()),
                whole.entry(),
                List.of(),
                indexAlone);
        Playback playback = new Playback(Programme.of(tiny, Optional.empty(), 60_000), Habits.straightThrough(0), 0);

        playback.onPiece();
        playback.advance(1_000);

        assertThat(playback.score()).isEqualTo(new Score(Score.State.FINISHED, 900, 0, 0, 0, 0, 0, 1, 0, Titles.PIECE));
    }

    private static List<String> filesOf(Programme programme) {
        PieceLayout layout = programme.manifest().layout();
        return programme.parts().stream()
                .map(part ->
                        layout.files().get(layout.fileOf(part.firstPiece())).path())
                .toList();
    }
}
