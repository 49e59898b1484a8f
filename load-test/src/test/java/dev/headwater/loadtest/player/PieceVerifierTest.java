package dev.headwater.loadtest.player;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.loadtest.Titles;
import dev.headwater.swarm.random.SeededRandom;
import java.nio.ByteBuffer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PieceVerifierTest implements PieceVerifier.Listener {

    private int pieces;

    @Property(seed = "1")
    void howeverTheBytesAreCutOneWrongBitIsFoundAndNoPieceFromThereOnCounts(
            @ForAll long seed, @ForAll boolean isCorrupt) {
        SeededRandom random = new SeededRandom(seed);
        byte[] content = new byte[2 * Titles.PIECE];
        int place = random.nextInt(content.length);
        content[place] = (byte) (isCorrupt ? 1 : 0);
        PieceVerifier verifier = new PieceVerifier(Titles.programme(1).manifest(), 1, 2, this);
        pieces = 0;

        Throwable thrown = catchThrowable(() -> {
            for (int from = 0, length; from < content.length; from += length) {
                length = Math.min(content.length - from, 1 + random.nextInt(20_000));
                verifier.onContent(ByteBuffer.wrap(content, from, length));
            }
        });

        assertThat(thrown instanceof PieceVerifier.WrongBytes).isEqualTo(isCorrupt);
        assertThat(pieces).isEqualTo(isCorrupt ? place / Titles.PIECE : 2);
    }

    @Override
    public void onBytes(int count) {}

    @Override
    public void onPiece() {
        pieces++;
    }
}
