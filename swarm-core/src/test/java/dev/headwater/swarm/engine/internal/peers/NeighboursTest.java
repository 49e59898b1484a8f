package dev.headwater.swarm.engine.internal.peers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineFixture;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NeighboursTest {
    @Test
    void aNeighbourThatSendsABadPieceIsDroppedForGood() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined();
        fixture.connect(1, Samples.pieces(0, 9));

        fixture.engine.onCorruptPiece(0, 1);
        fixture.engine.onTrackerReply(0, new AnnounceReply(30, 0, 3, List.of(Samples.address(1), Samples.address(2))));
        fixture.engine.onConnected(0, 7, Samples.peerId(1), Samples.address(7), false);

        assertThat(fixture.take(Command.Disconnect.class))
                .containsExactly(new Command.Disconnect(1), new Command.Disconnect(7));
        assertThat(fixture.take(Command.Dial.class)).containsExactly(new Command.Dial(Samples.address(2)));
    }

    @Test
    void aNewIdDoesNotLiftABanAndAHostThatKeepsLyingIsNotDialledEither() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS).joined();
        PeerAddress elsewhere = new PeerAddress(Bytes.fromHex("0a000001"), 50_000);
        fixture.connect(1, Samples.pieces(0, 9));
        fixture.engine.onCorruptPiece(0, 1);

        fixture.engine.onConnected(0, 7, Samples.peerId(7), Samples.address(7), false);
        fixture.engine.onConnected(0, 8, Samples.peerId(8), elsewhere, false);
        fixture.connect(2, Samples.pieces(0, 9));
        assertThat(fixture.take(Command.Disconnect.class))
                .extracting(Command.Disconnect::link)
                .containsExactly(1, 7);

        fixture.engine.onCorruptPiece(0, 2);
        fixture.connect(3, Samples.pieces(0, 9));
        fixture.engine.onCorruptPiece(0, 3);
        fixture.engine.onTrackerReply(0, new AnnounceReply(30, 0, 3, List.of(Samples.address(4), elsewhere)));
        assertThat(fixture.take(Command.Dial.class)).containsExactly(new Command.Dial(elsewhere));
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "999, 2"})
    void ofTwoCrossedLinksTheOneThatTheLowerIdDialledStays(int peer, int closed) {
        EngineFixture fixture = new EngineFixture(Policy.BITOS);

        fixture.engine.onConnected(0, 1, Samples.peerId(peer), Samples.address(peer), true);
        fixture.engine.onConnected(0, 2, Samples.peerId(peer), Samples.address(peer), false);

        assertThat(fixture.take(Command.Disconnect.class)).containsExactly(new Command.Disconnect(closed));
    }

    @Test
    void aFullPeerMakesRoomOnlyByDroppingALinkOfNoUse() {
        EngineFixture fixture = new EngineFixture(Policy.BITOS, "max-neighbours=2").joined();
        fixture.connect(1, new BitSet());
        fixture.connect(2, new BitSet());
        fixture.receive(1, Signal.INTERESTED);

        fixture.connect(3, new BitSet());
        fixture.pass(10_000);
        fixture.connect(4, new BitSet());

        assertThat(fixture.take(Command.Disconnect.class))
                .containsExactly(new Command.Disconnect(3), new Command.Disconnect(2));
    }

    @Test
    void eachPartHasItsOwnStateForEachConnectionAndAReconnectionStartsAfresh() {
        Neighbours neighbours = new Neighbours(Samples.peerId(0), 1);
        PerNeighbour<BitSet> onePart = neighbours.attach(BitSet::new);
        PerNeighbour<BitSet> anotherPart = neighbours.attach(BitSet::new);
        Neighbour first = neighbours.newcomer(0, 1, Samples.peerId(1), Samples.address(1), true);
        neighbours.add(first);
        onePart.of(first).set(7);

        Neighbour refused = neighbours.newcomer(0, 2, Samples.peerId(2), Samples.address(2), true);
        assertThat(onePart.of(refused).stream()).isEmpty();
        assertThat(onePart.of(first).stream()).containsExactly(7);
        assertThat(anotherPart.of(first).stream()).isEmpty();

        neighbours.remove(refused);
        neighbours.remove(first);
        Neighbour reconnected = neighbours.newcomer(0, 1, Samples.peerId(1), Samples.address(1), true);
        assertThat(onePart.of(reconnected).stream()).isEmpty();
    }
}
