package dev.headwater.agent.internal.traversal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.traversal.internal.Stun;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Asks one address of the STUN server for the agent's public address. It also asks for a connection id of the UDP
 * tracker (BEP 15), which the tracker accepts as proof that the agent receives at that address. Other STUN servers
 * ignore that.
 */
final class StunClient {
    private static final long CONNECT_MAGIC = 0x41727101980L;
    private static final int CONNECT_BYTES = 16;

    private final InetSocketAddress server;
    private final UdpPort udp;
    private final Bytes transaction = Nonces.of(Stun.TRANSACTION_BYTES);
    private @Nullable PeerAddress mapped;
    private OptionalLong proof = OptionalLong.empty();
    private boolean isAnswered;

    StunClient(InetSocketAddress server, UdpPort udp) {
        this.server = server;
        this.udp = udp;
    }

    /** The latest answer. */
    Optional<PeerAddress> mapped() {
        return Optional.ofNullable(mapped);
    }

    OptionalLong proof() {
        return proof;
    }

    boolean isAnswered() {
        return isAnswered;
    }

    void ask() {
        isAnswered = false;
        // The proof is asked for first, so that it has usually come by the time that the address has.
        udp.send(
                ByteBuffer.allocate(CONNECT_BYTES)
                        .putLong(CONNECT_MAGIC)
                        .putInt(0)
                        .putInt(connectTransaction())
                        .flip(),
                server);
        udp.send(new Stun.Binding(transaction, null).encode(), server);
    }

    /** Returns whether the message answers this client. */
    boolean onStun(Stun.Binding binding, InetSocketAddress sender) {
        boolean isAnswer =
                sender.equals(server) && binding.transaction().equals(transaction) && binding.mapped() != null;
        mapped = isAnswer ? binding.mapped() : mapped;
        isAnswered |= isAnswer;
        return isAnswer;
    }

    /** Returns whether the datagram answers this client. */
    boolean onOtherDatagram(ByteBuffer content, InetSocketAddress sender) {
        ByteBuffer fields = content.duplicate();
        boolean isAnswer = sender.equals(server)
                && fields.remaining() == CONNECT_BYTES
                && fields.getInt() == 0
                && fields.getInt() == connectTransaction();
        proof = isAnswer ? OptionalLong.of(fields.getLong()) : proof;
        return isAnswer;
    }

    private int connectTransaction() {
        return transaction.buffer().getInt();
    }
}
