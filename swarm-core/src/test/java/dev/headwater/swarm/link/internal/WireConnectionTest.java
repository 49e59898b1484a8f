package dev.headwater.swarm.link.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.wire.Block;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WireConnectionTest {
    private static final Manifest TITLE = Samples.manifest();
    /** Piece 2 is two blocks long. */
    private static final Block FIRST = new Block(2, 0, Block.MAX_LENGTH);

    private static final Block SECOND = new Block(2, Block.MAX_LENGTH, Block.MAX_LENGTH);

    private final Host host = new Host();
    private final WireConnection wire =
            new WireConnection(TITLE.layout(), Handshake.ours(TITLE.infoHash(), Samples.peerId(2)), host);

    @BeforeEach
    void unchoke() {
        wire.send(PeerMessage.Signal.UNCHOKE);
        host.log.clear();
    }

    @Test
    void aPieceIsReadOnceAndItsBlocksAreSentInOrder() {
        request(FIRST, SECOND);

        assertThat(host.log).containsExactly("read 2", "begun", "data 0", "data 16384", "ended");
    }

    @Test
    void nothingIsReadOrSentUntilTheTransportHasRoom() {
        host.isWritable = false;
        request(FIRST);
        assertThat(host.log).isEmpty();

        host.isWritable = true;
        wire.resumeUploads();
        assertThat(host.log).containsExactly("read 2", "begun", "data 0");
    }

    @Test
    void aBlockThatIsCancelledWhileItWaitsForTheRateLimiterIsRejectedAndNotSent() {
        host.isLimited = true;
        request(FIRST);

        wire.receive(new WireMessage.Cancel(FIRST));
        host.waiting.remove(0).run();

        assertThat(host.log).containsExactly("read 2", "begun", "reject", "ended");
    }

    @Test
    void requestsForAPieceThatIsNotHeldAreRejected() {
        host.holdsPieces = false;

        request(FIRST, SECOND);

        assertThat(host.log).containsExactly("read 2", "reject", "read 2", "reject");
    }

    private void request(Block... blocks) {
        for (Block block : blocks) {
            wire.receive(new WireMessage.Request(block));
        }
        wire.resumeUploads();
    }

    private static final class Host implements WireConnection.Host {
        final List<String> log = new ArrayList<>();
        final List<Runnable> waiting = new ArrayList<>();
        boolean isWritable = true;
        boolean holdsPieces = true;
        boolean isLimited;

        @Override
        public void write(WireMessage message) {
            log.add(
                    message instanceof WireMessage.Data data
                            ? "data " + data.offset()
                            : message instanceof WireMessage.Reject ? "reject" : message.toString());
        }

        @Override
        public boolean isWritable() {
            return isWritable;
        }

        @Override
        public void readPiece(int piece, Consumer<Optional<Bytes>> onRead) {
            log.add("read " + piece);
            onRead.accept(
                    holdsPieces
                            ? Optional.of(Bytes.adopt(new byte[TITLE.layout().lengthOf(piece)]))
                            : Optional.empty());
        }

        @Override
        public void whenAllowed(int bytes, Runnable send) {
            if (isLimited) {
                waiting.add(send);
            } else {
                send.run();
            }
        }

        @Override
        public void onUpload(boolean underWay) {
            log.add(underWay ? "begun" : "ended");
        }

        @Override
        public void deliver(PeerMessage message) {
            throw new AssertionError("requests never reach the engine");
        }

        @Override
        public void deliverPiece(int piece, Bytes content) {
            throw new AssertionError("nothing was requested");
        }
    }
}
