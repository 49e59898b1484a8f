package dev.headwater.swarm.origin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginFormatsTest {
    private static final InfoHash SWARM = Samples.manifest().infoHash();

    @Test
    void aPieceRequestSurvivesItsUrl() {
        PieceRequest plain = new PieceRequest(SWARM, 7, Reason.MISSING, 1500, null);

        assertThat(plain.target()).isEqualTo("/swarm/v1/pieces/" + SWARM + "/7?reason=missing&left=1500");
        assertThat(withCandidates(Samples.pieces(7, 10)).target())
                .endsWith("&peer=peer-000000000000001&port=6881&shares=1&standing=low-buffer"
                        + "&half=1&from=7&candidates=e0");
        assertThat(List.of(plain, withCandidates(new BitSet()), withCandidates(Samples.pieces(3, 900))))
                .allSatisfy(request -> assertThat(parse(request.target())).isEqualTo(request));
    }

    @Test
    void candidatesFarAheadAreLeftOutSoThatTheLineStaysShort() {
        String target = withCandidates(Samples.pieces(5, 900_000)).target();

        assertThat(target).hasSizeLessThan(1300);
        assertThat(parse(target).peer().candidates()).isEqualTo(Samples.pieces(5, 5 + PeerState.CANDIDATE_SPAN));
        assertThatThrownBy(() -> parse(target + "00")).hasMessageContaining("span 4096 at most");
    }

    @Test
    void tracksThatLieFarApartAllKeepTheirCandidates() {
        BitSet candidates = Samples.pieces(7, 10);
        candidates.set(20_000, 20_030);
        candidates.set(20_100);

        assertThat(parse(withCandidates(candidates).target()).peer().candidates())
                .isEqualTo(candidates);
    }

    @Property(seed = "1", tries = 1000)
    void aRequestSurvivesDamage(@ForAll long seed) {
        String target = withCandidates(Samples.pieces(7, 30)).target();

        Samples.assertReadsOrRefuses(
                () -> parse(Samples.damaged(Samples.ascii(target), seed).text()));
    }

    @ParameterizedTest
    @CsvSource({
        "200, Headwater-Piece, 9, Piece[piece=9]",
        "200, Other, 9, Piece[piece=3]",
        "202, Headwater-Wait, 8000, Wait[millis=8000]",
        "200, Headwater-Piece, 10,",
        "200, Headwater-Piece, -1,",
        "202, Headwater-Wait, 99999999999,",
        "503, Headwater-Wait, 8000,"
    })
    void anAnswerIsReadFromTheHeadOrNotAtAll(int status, String name, String value, String answer) {
        assertThat(OriginAnswer.read(status, asked -> Optional.of(value).filter(any -> asked.equals(name)), 3, 10)
                        .map(Object::toString))
                .isEqualTo(Optional.ofNullable(answer));
    }

    @Property(seed = "2", tries = 500)
    void aReferralSurvivesItsHeadersAndDamageToThem(@ForAll long seed) {
        List<PeerAddress> holders = List.of(Samples.address(1), new PeerAddress(Bytes.fromHex("20".repeat(16)), 65_535))
                .subList(0, Math.floorMod(seed, 3));
        OriginAnswer.Referral referral = new OriginAnswer.Referral(holders, 250);
        Function<String, Optional<OriginAnswer>> read = header -> OriginAnswer.read(
                202, name -> Optional.of(name.equals(OriginAnswer.HOLDERS_HEADER) ? header : "250"), 3, 10);

        assertThat(read.apply(referral.holdersHeader())).contains(referral);
        assertThat(read
                        .apply(Samples.damaged(Samples.ascii(referral.holdersHeader()), seed)
                                .text())
                        .stream())
                .allMatch(OriginAnswer.Referral.class::isInstance);
    }

    private static PieceRequest withCandidates(BitSet candidates) {
        return new PieceRequest(
                SWARM,
                7,
                Reason.SEED,
                0,
                new PeerState(Samples.peerId(1), 6881, true, Standing.LOW_BUFFER, true, candidates));
    }

    private static PieceRequest parse(String target) {
        return PieceRequest.parse(RequestTarget.parse(target));
    }
}
