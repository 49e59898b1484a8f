package dev.headwater.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class InfoHasherTest {
    private static final int PIECE = 64 << 10;

    @Property(seed = "1", tries = 200)
    void givesTheHashOfTheInfoDictionary(@ForAll long seed) {
        Random random = new Random(seed);
        List<TitleFile> files = IntStream.rangeClosed(0, random.nextInt(5))
                .mapToObj(n -> new TitleFile(
                        "vid\u00e9o \u65e5/".repeat(random.nextInt(3)) + n + ".ts",
                        random.nextBoolean() ? PIECE : 1 + random.nextInt(3 * PIECE)))
                .toList();
        PieceLayout layout = new PieceLayout(PIECE, files);
        byte[] hashes = new byte[layout.pieceCount() * Metainfo.HASH_LENGTH];
        random.nextBytes(hashes);
        Metainfo metainfo = new Metainfo(new TitleId("film"), layout, Bytes.adopt(hashes));

        assertThat(InfoHasher.hashOf(metainfo)).isEqualTo(Hashes.ofInfo(metainfo));
    }
}
