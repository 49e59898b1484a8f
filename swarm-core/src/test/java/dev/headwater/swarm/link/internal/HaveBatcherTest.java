package dev.headwater.swarm.link.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import org.junit.jupiter.api.Test;

class HaveBatcherTest {
    private static final PeerMessage HAVE = new PeerMessage.Have(7);

    private final HaveBatcher haves = new HaveBatcher();

    @Test
    void aNeighbourThatCouldAskForThePieceNowHearsAtOnce() {
        assertThat(haves.onSent(HAVE)).isZero();

        haves.onReceived(Signal.INTERESTED);
        assertThat(haves.onSent(HAVE)).isEqualTo(HaveBatcher.CHOKED_DELAY_MILLIS);

        assertThat(haves.onSent(Signal.UNCHOKE)).isZero();
        assertThat(haves.onSent(HAVE)).isZero();
    }

    @Test
    void aHaveWaitsLongestWhileTheNeighbourHoldsIt() {
        haves.onReceived(HAVE);
        assertThat(haves.onSent(HAVE)).isEqualTo(HaveBatcher.REDUNDANT_DELAY_MILLIS);

        haves.onReceived(new PeerMessage.DontHave(7));
        assertThat(haves.onSent(HAVE)).isZero();
    }
}
