package dev.headwater.swarm.engine.internal.upload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnchokingTest {
    @Test
    void aSlotThatIsLostMidPieceChangesHandsWhenThePieceHasGone() {
        EngineFixture fixture = withInterested(new EngineFixture(Policy.BITOS, "upload-slots=2"), 4);
        List.of(1, 2).forEach(link -> fixture.engine.onUpload(fixture.now, link, true));
        fixture.engine.onPieceFromPeer(0, 4, 0);

        fixture.pass(10_000);
        assertThat(fixture.linksSent(Signal.CHOKE)).isEmpty();
        List.of(1, 2).forEach(link -> fixture.engine.onUpload(fixture.now, link, false));

        assertThat(fixture.linksSent(Signal.UNCHOKE)).contains(4);
    }

    @Test
    void aNeighbourThatNeverFinishesItsPieceLosesItsSlotInTheEnd() {
        EngineFixture fixture = withInterested(new EngineFixture(Policy.ZIPF, "upload-slots=1"), 30);
        fixture.engine.onUpload(fixture.now, 1, true);

        fixture.pass(60_000);
        assertThat(fixture.linksSent(Signal.CHOKE)).isEmpty();
        fixture.pass(20_000);

        assertThat(fixture.linksSent(Signal.CHOKE)).contains(1);
    }

    @Test
    void carlssonsSlotGoesThreeTimesInFourToTheNeighbourThatIsSending() {
        long won = LongStream.range(0, 1000)
                .filter(seed -> {
                    EngineFixture fixture = withInterested(
                            new EngineFixture(Policy.ZIPF, seed, List.of(EngineFixture.track(0, EngineFixture.PIECES)))
                                    .at(0, false),
                            13);
                    fixture.receive(9, new PeerMessage.Have(50));
                    fixture.receive(9, Signal.UNCHOKE);
                    fixture.engine.onUpload(fixture.now, 1, false);
                    return fixture.linksSent(Signal.UNCHOKE).contains(9);
                })
                .count();

        // The optimistic quarter is shared among ten.
        assertThat(won).isBetween(735L, 815L);
    }

    @ParameterizedTest
    @CsvSource({"FH_PASSIVE, 9, 0, true", "FH_PASSIVE, 10, 0, false", "FH_PASSIVE, 9, 3, false", "WINDOW, 9, 0, false"})
    void newcomersAreChokedOnlyByAPeerThatFallsBehindInAFlashCrowd(
            Policy policy, int progress, int aheadOfHalf, boolean choked) {
        EngineFixture fixture = withInterested(new EngineFixture(policy).at(0, false), 3);
        fixture.receive(3, new PeerMessage.Have(0));
        IntStream.range(0, aheadOfHalf).forEach(link -> fixture.connect(10 + link, Samples.pieces(50, 100)));
        fixture.holding(0, progress);

        fixture.pass(10_000);

        assertThat(fixture.linksSent(Signal.CHOKE)).isEqualTo(choked ? List.of(1, 2) : List.of());
    }

    @Test
    void aFreeOrUnusedSlotIsGivenAwayAtOnce() {
        EngineFixture fixture = interested(5);
        assertThat(fixture.linksSent(Signal.UNCHOKE)).containsExactly(1, 2, 3, 4);

        fixture.receive(2, Signal.NOT_INTERESTED);

        assertThat(fixture.linksSent(Signal.CHOKE)).containsExactly(2);
        assertThat(fixture.linksSent(Signal.UNCHOKE)).containsExactly(5);
    }

    @Test
    void thoseWhoGiveMostKeepThreeSlotsAndTheFourthGoesRound() {
        EngineFixture fixture = interested(8);
        Set<Integer> unchoked = new TreeSet<>(fixture.linksSent(Signal.UNCHOKE));
        List<Integer> optimistic = new ArrayList<>();

        for (int round = 0; round < 90; round++) {
            List.of(6, 7, 8).forEach(link -> fixture.engine.onPieceFromPeer(fixture.now, link, link));
            fixture.pass(10_000);
            fixture.linksSent(Signal.CHOKE).forEach(unchoked::remove);
            unchoked.addAll(fixture.linksSent(Signal.UNCHOKE));

            assertThat(unchoked).hasSize(4).contains(6, 7, 8);
            optimistic.add(unchoked.iterator().next());
            assertThat(optimistic.get(round)).as("kept for three rounds").isEqualTo(optimistic.get(round / 3 * 3));
        }

        assertThat(optimistic).contains(1, 2, 3, 4, 5);
    }

    @Test
    void aPeerThatUploadsNothingShowsNothing() {
        EngineFixture fixture =
                new EngineFixture(Policy.BITOS, "upload-slots=0").joined().playing();

        fixture.connect(1, new BitSet());
        fixture.receive(1, Signal.INTERESTED);
        fixture.engine.onPieceFromOrigin(0, 2);

        assertThat(fixture.sent(1, PeerMessage.class))
                .containsExactly(new PeerMessage.Holdings(new BitSet()), new PeerMessage.Hello(6881, true));
    }

    private static EngineFixture interested(int neighbours) {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined();
        for (int link = 1; link <= neighbours; link++) {
            fixture.connect(link, new BitSet());
            fixture.receive(link, Signal.INTERESTED);
        }
        return fixture;
    }

    private static EngineFixture withInterested(EngineFixture fixture, int neighbours) {
        for (int link = 1; link <= neighbours; link++) {
            fixture.connect(link, new BitSet());
            fixture.receive(link, Signal.INTERESTED);
        }
        fixture.linksSent(Signal.UNCHOKE);
        return fixture;
    }
}
