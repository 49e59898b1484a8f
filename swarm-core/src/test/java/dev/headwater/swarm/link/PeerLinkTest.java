package dev.headwater.swarm.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.wire.Block;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireMessage;
import dev.headwater.swarm.wire.WireMessage.Flag;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PeerLinkTest {
    private static final Manifest TITLE = Samples.manifest();
    private static final Block FIRST = new Block(2, 0, 16_384);
    private static final Block SECOND = new Block(2, 16_384, 16_384);

    private final End ours = new End(true);

    @Test
    void asksForAPieceWithoutItsPaddingAndJoinsTheBlocksInAnyOrder() {
        ours.link.send(new PeerMessage.Request(2));
        assertThat(ours.written).containsExactly(new WireMessage.Request(FIRST), new WireMessage.Request(SECOND));

        ours.link.receive(new WireMessage.Data(2, 16_384, Samples.ascii("b".repeat(16_384))));
        ours.link.receive(new WireMessage.Data(2, 16_384, Samples.ascii("x".repeat(16_384))));
        ours.link.receive(new WireMessage.Data(2, 0, Samples.ascii("a".repeat(16_384))));

        assertThat(ours.pieces).containsExactly(entry(2, Samples.ascii("a".repeat(16_384) + "b".repeat(16_384))));
    }

    @Test
    void oneRejectedBlockEndsTheWholeRequest() {
        ours.link.send(new PeerMessage.Request(2));

        ours.link.receive(new WireMessage.Reject(FIRST));
        ours.link.receive(new WireMessage.Reject(SECOND));

        assertThat(ours.written).endsWith(new WireMessage.Cancel(SECOND));
        assertThat(ours.delivered).containsExactly(new PeerMessage.Reject(2));
    }

    @Test
    void aChokeRejectsEveryRequestOnlyWithoutTheFastExtension() {
        End plain = new End(false);
        for (End end : List.of(ours, plain)) {
            end.link.send(new PeerMessage.Request(2));
            end.link.receive(Flag.CHOKE);
        }

        assertThat(ours.delivered).containsExactly(Signal.CHOKE);
        assertThat(plain.delivered).containsExactly(Signal.CHOKE, new PeerMessage.Reject(2));
    }

    @Test
    void servesPaddingAsZeros() {
        Block straddling = new Block(0, 8, 4);
        ours.link.send(Signal.UNCHOKE);
        ours.link.receive(new WireMessage.Request(straddling));

        ours.link.uploads().serve(straddling, Samples.ascii("0123456789"));

        assertThat(ours.written).endsWith(new WireMessage.Data(0, 8, Samples.ascii("89\0\0")));
    }

    @Test
    void everyRequestGetsExactlyOneAnswer() {
        Block whileChoked = new Block(1, 0, 1);
        ours.link.receive(new WireMessage.Request(whileChoked));
        ours.link.send(Signal.UNCHOKE);
        ours.link.receive(new WireMessage.Request(FIRST));
        ours.link.receive(new WireMessage.Request(SECOND));
        ours.link.receive(new WireMessage.Cancel(FIRST));
        ours.link.send(Signal.CHOKE);

        assertThat(ours.link.uploads().serve(SECOND, Samples.ascii("late"))).isFalse();
        assertThat(ours.written)
                .containsExactly(
                        new WireMessage.Reject(whileChoked),
                        Flag.UNCHOKE,
                        new WireMessage.Reject(FIRST),
                        Flag.CHOKE,
                        new WireMessage.Reject(SECOND));
    }

    @Test
    void refusesWhatLiesOutsideTheTitle() {
        for (WireMessage bad : List.of(
                new WireMessage.Have(4),
                new WireMessage.Request(new Block(3, 99, 2)),
                new WireMessage.Request(new Block(0, Integer.MAX_VALUE, 2)))) {
            assertThatThrownBy(() -> ours.link.receive(bad)).isInstanceOf(FormatException.class);
        }
    }

    @Test
    void extensionMessagesCrossOnlyAfterTheOtherSideHasOfferedThem() {
        End theirs = new End(true);
        List<PeerMessage> messages = extensionMessages();
        messages.forEach(ours.link::send);
        assertThat(ours.written).isEmpty();

        theirs.link.send(new PeerMessage.Hello(6881, true));
        theirs.written.forEach(ours.link::receive);
        messages.forEach(ours.link::send);
        ours.written.forEach(theirs.link::receive);

        assertThat(ours.delivered).containsExactly(new PeerMessage.Hello(6881, true));
        assertThat(theirs.delivered).isEqualTo(messages);
    }

    @Test
    void usesTheNumbersThatTheOtherSideChose() {
        ours.link.receive(new WireMessage.Extended(0, Samples.ascii("d1:md9:hw_cpa_v1i77eee")));

        ours.link.send(new PeerMessage.ChainQuery(Samples.peerId(1), 5, 2));

        assertThat(ours.written)
                .containsExactly(new WireMessage.Extended(
                        77, Samples.ascii("d9:requester20:peer-0000000000000013:seqi5e3:ttli2e4:type5:querye")));
    }

    @Property(seed = "1", tries = 1000)
    void extensionMessagesSurviveDamage(@ForAll long seed) {
        End sender = new End(true);
        sender.link.send(new PeerMessage.Hello(6881, true));
        sender.link.receive(sender.written.get(0));
        extensionMessages().forEach(sender.link::send);

        for (WireMessage message : sender.written) {
            WireMessage.Extended whole = (WireMessage.Extended) message;
            Samples.assertReadsOrRefuses(() -> new End(true)
                    .link.receive(new WireMessage.Extended(whole.extension(), Samples.damaged(whole.payload(), seed))));
        }
    }

    private static List<PeerMessage> extensionMessages() {
        return List.of(
                new PeerMessage.DontHave(3),
                new PeerMessage.Buffer(12_000, true),
                new PeerMessage.ChainQuery(Samples.peerId(1), 5, 2),
                new PeerMessage.ChainReply(
                        Samples.peerId(1), 5, Samples.peerId(2), BitSet.valueOf(new long[] {0b1010}), 900));
    }

    private static final class End implements PeerLink.Shell {
        private final List<WireMessage> written = new ArrayList<>();
        private final List<PeerMessage> delivered = new ArrayList<>();
        private final Map<Integer, Bytes> pieces = new HashMap<>();
        private final PeerLink link;

        End(boolean fast) {
            link = new PeerLink(TITLE.layout(), new Handshake(TITLE.infoHash(), Samples.peerId(9), fast, true), this);
        }

        @Override
        public void write(WireMessage message) {
            written.add(message);
        }

        @Override
        public void deliver(PeerMessage message) {
            delivered.add(message);
        }

        @Override
        public void deliverPiece(int piece, Bytes content) {
            pieces.put(piece, content);
        }
    }
}
