package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.link.PeerLink;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireCodec;
import dev.headwater.swarm.wire.WireMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A peer whose every message a test writes, linked to one agent over TCP. */
public final class ScriptedPeer implements PeerLink.Shell, AutoCloseable {
    public final PeerId id = PeerId.generate(new SeededRandom(System.nanoTime()));
    public final List<PeerMessage> heard = new ArrayList<>();
    public final PeerLink link;

    private final Socket socket;
    private final ByteBuffer input = ByteBuffer.allocate(1 << 20).limit(0);

    public ScriptedPeer(Agent agent, Manifest title, BitSet holdings) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), agent.peerPort());
        send(Handshake.ours(title.infoHash(), id).encode());
        socket.setSoTimeout(10_000);
        link = new PeerLink(
                title.layout(),
                Handshake.read(ByteBuffer.wrap(socket.getInputStream().readNBytes(Handshake.LENGTH)))
                        .orElseThrow(),
                this);
        link.send(new PeerMessage.Holdings(holdings));
        link.send(new PeerMessage.Hello(0, true));
        socket.setSoTimeout(50);
        await().until(() -> listen() && heard.stream().anyMatch(PeerMessage.Hello.class::isInstance));
    }

    /** Reads what the agent has sent into {@link #heard}, and returns whether the connection is still open. */
    public boolean listen() throws IOException {
        try {
            int count = socket.getInputStream().read(input.array(), input.limit(), input.capacity() - input.limit());
            input.limit(input.limit() + Math.max(0, count));
            Stream.generate(() -> WireCodec.read(input))
                    .takeWhile(Optional::isPresent)
                    .forEach(message -> link.receive(message.get()));
            return count >= 0;
        } catch (SocketTimeoutException quiet) {
            return true;
        } catch (SocketException reset) {
            return false;
        }
    }

    @Override
    public void write(WireMessage message) {
        send(WireCodec.encode(message));
    }

    @Override
    public void deliver(PeerMessage message) {
        heard.add(message);
    }

    @Override
    public void deliverPiece(int piece, Bytes content) {
        throw new AssertionError("a piece that was not asked for");
    }

    private void send(ByteBuffer bytes) {
        // A write that fails means a closed link, which listen() reports.
        catchThrowable(() -> socket.getOutputStream().write(bytes.array()));
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
