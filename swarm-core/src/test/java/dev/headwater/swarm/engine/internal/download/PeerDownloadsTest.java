package dev.headwater.swarm.engine.internal.download;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import org.junit.jupiter.api.Test;

class PeerDownloadsTest {

    @Test
    void whatALeavingOrChokingNeighbourOwedIsAskedOfAnother() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        for (int link = 1; link <= 3; link++) {
            fixture.connect(link, Samples.pieces(50, 51));
            fixture.receive(link, Signal.UNCHOKE);
        }
        assertThat(fixture.requested(1)).containsExactly(50);
        assertThat(fixture.requested(2)).isEmpty();

        fixture.engine.onDisconnected(0, 1);
        assertThat(fixture.requested(2)).containsExactly(50);
        fixture.receive(2, Signal.CHOKE);
        fixture.receive(2, new PeerMessage.Reject(50));

        assertThat(fixture.requested(3)).containsExactly(50);
    }

    @Test
    void aNeighbourThatNeverAnswersIsGivenUp() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        for (int link = 1; link <= 2; link++) {
            fixture.connect(link, Samples.pieces(50, 51));
            fixture.receive(link, Signal.UNCHOKE);
        }

        fixture.pass(PeerDownloads.SNUB_TIMEOUT_MILLIS);

        assertThat(fixture.sent(1, PeerMessage.Cancel.class)).hasSize(1);
        assertThat(fixture.requested(2)).containsExactly(50);
    }

    @Test
    void aNeighbourWhosePiecesAreAllComingFromElsewhereIsToldSoAndFreesItsSlot() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined().playing();
        List.of(1, 2).forEach(link -> fixture.connect(link, Samples.pieces(50, 51)));

        List.of(1, 2).forEach(link -> fixture.receive(link, Signal.UNCHOKE));

        assertThat(fixture.linksSent(Signal.NOT_INTERESTED)).containsExactly(2);
    }
}
