package dev.headwater.swarm.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import java.nio.ByteBuffer;
import java.util.Optional;

/** A target of bench/fuzz: all that a neighbour can send, from the framing through to a real engine. */
public final class WireFuzzer implements PeerLink.Shell {
    private static final Manifest TITLE = Samples.manifest();
    private static final PieceTimes TIMES =
            new PieceTimes(TITLE.timeline(), TITLE.layout().pieceCount());

    private final PeerLink link =
            new PeerLink(TITLE.layout(), Handshake.ours(TITLE.infoHash(), Samples.peerId(2)), this);
    private final PeerEngine engine = new PeerEngine(
            new EngineConfig(TIMES, Policy.DEFAULT, Tuning.DEFAULTS, Samples.peerId(1), 1, 100, Briefing.UNLIMITED, 1),
            Samples.pieces(0, 2),
            0);
    private long now;
    private boolean closed;

    private WireFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Samples.assertReadsOrRefuses(() -> Handshake.read(ByteBuffer.wrap(input)));
        Samples.assertReadsOrRefuses(() -> new WireFuzzer().receive(ByteBuffer.wrap(input)));
    }

    private void receive(ByteBuffer input) {
        engine.onRead(now, 1, new Read(2, 3, false));
        engine.onConnected(now, 1, Samples.peerId(2), Samples.address(2), true);
        for (Optional<WireMessage> next = WireCodec.read(input);
                next.isPresent() && !closed;
                next = WireCodec.read(input)) {
            carryOutCommands();
            Ticket.Shown.in(next.get());
            link.receive(next.get());
            link.uploads().next().ifPresent(block -> link.uploads().serve(block, Samples.ascii("content")));
            now += 100;
            engine.onWakeUp(now);
        }
    }

    private void carryOutCommands() {
        for (Command command = engine.poll(); command != null; command = engine.poll()) {
            closed |= command instanceof Command.Disconnect;
            if (command instanceof Command.Send send) {
                link.send(send.message());
            }
        }
    }

    @Override
    public void write(WireMessage message) {
        assertThat(WireCodec.read(WireCodec.encode(message))).contains(message);
    }

    @Override
    public void deliver(PeerMessage message) {
        engine.onMessage(now, 1, message);
    }

    @Override
    public void deliverPiece(int piece, Bytes content) {
        engine.onPieceFromPeer(now, 1, piece);
    }
}
