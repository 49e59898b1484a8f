package dev.headwater.agent.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FileReaderTest extends TitleFixture {
    private static final String LONG_FILE = "s2.ts";
    private static final String PLAIN_REQUESTS = TitlePath.PREFIX + SampleTitle.ID + "/";

    @Test
    void oneResponseBeginsByPlainHttpAndGoesOnThroughTheSession() {
        origin.holdBriefings();
        open(null);
        FileReader reader = reader(LONG_FILE, null);
        ServedFile file = result(describe(reader));
        int split = PlainDownload.FIRST_CHUNK_BYTES;
        Bytes whole = origin.title.file(LONG_FILE);

        assertThat(read(reader, file, 0, split)).isEqualTo(whole.slice(0, split));
        origin.releaseBriefings();
        awaitState(TitleState.Sharing.class);
        // The rest of a first segment would come by plain HTTP too, so another read ends that phase.
        readWhole("s1.ts", null);

        assertThat(read(reader, file, split, file.length())).isEqualTo(whole.slice(split, whole.length() - split));
        assertThat(origin.count(PLAIN_REQUESTS + LONG_FILE)).isEqualTo(1);
    }

    @Test
    void aPlayersFirstSegmentComesByPlainHttpAndItsNextThroughTheSession() {
        openAndJoin(null);

        assertThat(readWhole("s0.ts", null)).isEqualTo(origin.title.file("s0.ts"));
        assertThat(readWhole("s1.ts", null)).isEqualTo(origin.title.file("s1.ts"));

        assertThat(origin.count(PLAIN_REQUESTS + "s0.ts")).isEqualTo(1);
        assertThat(origin.count(PLAIN_REQUESTS + "s1.ts")).isZero();
    }

    @Test
    void onASlowLinkTheSessionTakesOverAfterTheFirstChunk() {
        openAndJoin(null);
        advance(FirstSegment.SLOW_LINK_MILLIS);

        assertThat(readWhole(LONG_FILE, null)).isEqualTo(origin.title.file(LONG_FILE));

        assertThat(origin.count(PLAIN_REQUESTS + LONG_FILE)).isEqualTo(1);
    }

    @Test
    void aFirstSegmentThatTheOriginRefusesComesThroughTheSession() {
        openAndJoin(null);
        origin.refusesPlainHttp = true;

        assertThat(readWhole("s0.ts", null)).isEqualTo(origin.title.file("s0.ts"));

        assertThat(origin.count(PLAIN_REQUESTS + "s0.ts")).isEqualTo(1);
    }

    @Test
    void aLongFileWaitsForTheBriefingAfterItsFirstMegabyteAndThenGoesOnWithout() {
        origin.holdBriefings();
        open(null);
        FileReader reader = reader(LONG_FILE, null);
        ServedFile file = result(describe(reader));
        int fetched = read(reader, file, 0, PlainDownload.LATER_CHUNK_BYTES).length();

        CompletableFuture<Bytes> next = onLoop(() -> reader.read(file, fetched, file.length()));
        advance(OpenTitle.BRIEFING_WAIT_MILLIS - 1);
        assertThat(origin.count(PLAIN_REQUESTS)).isEqualTo(2);
        assertThat(next).isNotDone();

        advance(1);
        assertThat(result(next)).isEqualTo(origin.title.file(LONG_FILE).slice(fetched, (int) file.length() - fetched));
    }

    @Test
    void aViewerWhomABusyOriginRefusesIsServedThroughTheSwarm() {
        origin.refusesPlainHttp = true;
        origin.holdBriefings();
        open(null);
        FileReader reader = reader("s0.ts", null);
        CompletableFuture<ServedFile> described = describe(reader);
        awaitTrue(() -> origin.count(PLAIN_REQUESTS) == 1);

        origin.releaseBriefings();

        ServedFile file = result(described);
        assertThat(read(reader, file, 0, file.length())).isEqualTo(origin.title.file("s0.ts"));
    }

    @Test
    void aResponseFailsRatherThanMixTwoRevisions() {
        origin.holdBriefings();
        open(null);
        FileReader reader = reader(LONG_FILE, null);
        ServedFile file = result(describe(reader));
        int fetched = read(reader, file, 0, PlainDownload.FIRST_CHUNK_BYTES).length();

        origin.title = new SampleTitle(2);

        assertThatThrownBy(() -> read(reader, file, fetched, file.length())).hasMessageContaining("was replaced");
    }

    @Test
    void aPlayerOfAReplacedTitleIsRefusedUntilItOpensTheEntryAgain() {
        openAndJoin(null);
        readWhole(SampleTitle.ENTRY, null);
        origin.title = new SampleTitle(2);
        poll();

        assertRefused(410, () -> readWhole("s0.ts", null));
        assertThat(readWhole(SampleTitle.ENTRY, null)).isEqualTo(origin.title.file(SampleTitle.ENTRY));
        assertThat(readWhole("s0.ts", null)).isEqualTo(origin.title.file("s0.ts"));
    }

    @Test
    void theOriginsRefusalOfAnUnknownFileReachesThePlayer() {
        openAndJoin(null);

        assertRefused(404, () -> readWhole("absent.ts", null));
    }

    @Test
    void aClosedReaderFetchesNothing() {
        openAndJoin(null);
        FileReader reader = reader("s0.ts", null);
        ServedFile file = result(describe(reader));

        run(reader::close);

        assertThatThrownBy(() -> read(reader, file, 0, 1)).hasMessageContaining("hung up");
    }
}
