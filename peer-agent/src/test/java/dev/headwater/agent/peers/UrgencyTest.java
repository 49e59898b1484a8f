package dev.headwater.agent.peers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import org.junit.jupiter.api.Test;

class UrgencyTest {
    private static final PeerMessage HAVE = new PeerMessage.Have(7);

    private final Urgency urgency = new Urgency();

    @Test
    void aNeighbourThatCouldAskForThePieceNowHearsAtOnce() {
        assertThat(urgency.onSent(HAVE)).isZero();

        urgency.onReceived(Signal.INTERESTED);
        assertThat(urgency.onSent(HAVE)).isEqualTo(Urgency.QUEUED_NEWS_MILLIS);

        assertThat(urgency.onSent(Signal.UNCHOKE)).isZero();
        assertThat(urgency.onSent(HAVE)).isZero();
    }

    @Test
    void newsOfAPieceWaitsLongestWhileTheNeighbourHoldsIt() {
        urgency.onReceived(HAVE);
        assertThat(urgency.onSent(HAVE)).isEqualTo(Urgency.IDLE_NEWS_MILLIS);

        urgency.onReceived(new PeerMessage.DontHave(7));
        assertThat(urgency.onSent(HAVE)).isZero();
    }
}
