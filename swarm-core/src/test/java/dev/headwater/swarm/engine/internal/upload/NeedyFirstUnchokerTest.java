package dev.headwater.swarm.engine.internal.upload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.message.PeerMessage.Buffer;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class NeedyFirstUnchokerTest {
    private final EngineFixture fixture = new EngineFixture(Policy.ADAPTIVE, "prefetch-per-peer=0").joined();

    @Test
    void twoSlotsGoRoundByLeastBufferWithNewcomersAndFreeloadersSetBack() {
        queue(1, new Buffer(90_000, true), true);
        queue(2, new Buffer(90_000, true), true);
        queue(3, new Buffer(12_000, true), false);
        queue(4, new Buffer(0, false), true);
        queue(5, new Buffer(15_000, true), true);
        assertThat(fixture.linksSent(Signal.UNCHOKE)).containsExactly(1, 2);

        fixture.now += 300;
        fixture.engine.onUpload(fixture.now, 1, false);
        fixture.engine.onUpload(fixture.now, 2, false);
        fixture.receive(5, Signal.NOT_INTERESTED);
        assertThat(fixture.linksSent(Signal.UNCHOKE)).containsExactly(5, 4, 3);
    }

    @Test
    void holdersThatAreStuckDoNotKeepOthersWaiting() {
        List.of(1, 2, 3).forEach(link -> queue(link, new Buffer(0, true), true));
        fixture.engine.onWakeUp(fixture.now);
        fixture.linksSent(Signal.UNCHOKE);

        fixture.pass(2000);
        assertThat(fixture.linksSent(Signal.UNCHOKE)).containsExactly(3);
    }

    @Test
    void theBufferIsReportedOnlyWhenExtrapolationWouldBeFarOff() {
        fixture.connect(1, new BitSet());
        fixture.holding(0, 20).at(0, true).pass(3000);
        fixture.holding(20, 24);
        assertThat(fixture.sent(1, Buffer.class)).containsExactly(new Buffer(20_000, true));

        fixture.holding(24, 25);
        assertThat(fixture.sent(1, Buffer.class)).containsExactly(new Buffer(22_000, true));
    }

    private void queue(int link, Buffer buffer, boolean showsPieces) {
        fixture.connect(link, Samples.pieces(0, showsPieces ? 1 : 0));
        fixture.receive(link, buffer);
        fixture.receive(link, Signal.INTERESTED);
    }
}
