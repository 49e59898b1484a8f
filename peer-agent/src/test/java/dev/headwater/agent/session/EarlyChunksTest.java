package dev.headwater.agent.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.origin.Chunk;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EarlyChunksTest {
    @ParameterizedTest
    @CsvSource({
        "s000.ts, 200000, s001.ts, true",
        "720p/9.m4s, 200000, 720p/10.m4s, true",
        "chunk-stream0-00001.m4s, 200000, chunk-stream0-00002.m4s, true",
        "seg-1-v.m4s, 200000, seg-2-v.m4s, true",
        "chunk-stream0-00001.m4s, 200000, chunk-stream1-00001.m4s, false",
        "0/1.m4s, 200000, 1/1.m4s, false",
        "init0.mp4, 900, init1.mp4, false",
        "rung0.m3u8, 200000, rung1.m3u8, false",
        "film2.mp4, 200000, film2.mp4, false"
    })
    void onlyAnotherSegmentOfAStreamThatHasBegunCanWait(String had, int length, String asked, boolean canWait) {
        EarlyChunks early = new EarlyChunks();
        ServedFile file = new ServedFile(length, "\"tag\"", ServedFile.contentTypeOf(had), "no-store");

        early.add(new Chunk(new TitlePath(new TitleId("film"), had), file, 0, Bytes.utf8("x")));

        assertThat(early.hasSegmentBefore(asked)).isEqualTo(canWait);
    }
}
