package dev.headwater.swarm.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TabRequestsTest {
    private static final PeerId TAB = new PeerId(Bytes.fromHex("ff00".repeat(10)));

    @Test
    void aRequestSaysWhetherItIsATabsAndAnOlderOneIsNot() {
        PieceRequest fromTab = new PieceRequest(InfoHash.fromHex("ab".repeat(20)), 3, Reason.MISSING, 500, null, true);
        assertThat(PieceRequest.parse(RequestTarget.parse(fromTab.target()))).isEqualTo(fromTab);
        assertThat(PieceRequest.parse(RequestTarget.parse(fromTab.target().replace("&via=webrtc", "")))
                        .fromTab())
                .isFalse();
    }

    @Test
    void aReferralNamesATabByItsPeerId() {
        OriginAnswer.Referral referral = new OriginAnswer.Referral(List.of(PeerAddress.ofTab(TAB)), 250);
        assertThat(referral.holdersHeader()).isEqualTo("ff00".repeat(10) + "0001");
        assertThat(read(referral.holdersHeader())).contains(referral);
    }

    @Test
    void aListOfHoldersThatIsEmptyCutOffOrTooLongIsNoAnswer() {
        String holder = "7f0000011ae1";
        assertThat(List.of("", holder + ",", holder + "00", "0001", (holder + ",").repeat(8) + holder))
                .allMatch(header -> read(header).isEmpty());
    }

    @Test
    void theOriginKnowsATabByItsPeerIdAndAnAgentByWhereItsRequestCameFrom() {
        Bytes sourceIp = Bytes.fromHex("0a000001");
        PeerState state = new PeerState(TAB, PeerAddress.TAB_PORT, true, Standing.PLAYING, false, new BitSet());
        InfoHash swarm = InfoHash.fromHex("ab".repeat(20));

        Ask ofTab = Ask.of(new PieceRequest(swarm, 3, Reason.MISSING, 500, state, true), sourceIp);
        Ask ofAgent = Ask.of(new PieceRequest(swarm, 3, Reason.MISSING, 500, state, false), sourceIp);

        assertThat(ofTab.address()).isEqualTo(PeerAddress.ofTab(TAB));
        assertThat(ofAgent.address()).isEqualTo(PeerAddress.ofSocket(sourceIp, state.port()));
    }

    @Property(seed = "1")
    void anyBytesSurviveBeingCodePoints(@ForAll byte[] content) {
        Bytes bytes = Bytes.copyOf(content);
        assertThat(bytes.codePoints()).isEqualTo(new String(content, StandardCharsets.ISO_8859_1));
        assertThat(Bytes.fromCodePoints(bytes.codePoints())).isEqualTo(bytes);
    }

    private static Optional<OriginAnswer> read(String holders) {
        return OriginAnswer.read(
                202, name -> Optional.of(name.equals(OriginAnswer.WAIT_HEADER) ? "250" : holders), 0, 1);
    }
}
