package dev.headwater.swarm.title;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PieceLayoutTest {
    private static final int PIECE = PieceLayout.MIN_PIECE_LENGTH;

    /** The second file has pieces 1 to 3, of which the last is 100 bytes. */
    private final PieceLayout layout = new PieceLayout(
            PIECE, List.of(new TitleFile("a", 5), new TitleFile("b", 2 * PIECE + 100), new TitleFile("c", 5)));

    @Test
    void onlyWholePiecesOfTheFileLieWithinARange() {
        assertThat(layout.piecesWithin(1, 0, 2 * PIECE + 100)).containsExactly(1, 2, 3);
        assertThat(layout.piecesWithin(1, 1, 2 * PIECE + 98)).containsExactly(2);
        assertThat(layout.piecesWithin(1, PIECE, 9 * PIECE)).containsExactly(2, 3);
        assertThat(layout.piecesWithin(1, 2 * PIECE + 1, 99)).isEmpty();
    }
}
