package dev.headwater.agent.peers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.internal.Addresses;
import dev.headwater.agent.internal.encryption.LinkKey;
import dev.headwater.agent.internal.ports.ShaperHost;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Transport;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.link.internal.shaping.UplinkShaper;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Links over TCP on loopback, between networks that can encrypt and networks that cannot. */
class EncryptedLinksTest {
    private static final InfoHash TITLE = new InfoHash(Bytes.utf8("t".repeat(20)));
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final String FAILED = "failed";

    private final EventLoopGroup group = Transport.loops("links", 1);
    private final EventLoop loop = group.next();

    @AfterEach
    void stop() {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    @ParameterizedTest
    @CsvSource({
        "encrypts, encrypts, tls",
        "strict, strict, tls",
        "encrypts, strict, tls",
        "encrypts, plain, tcp",
        "plain, encrypts, tcp",
        "plain, strict, failed",
        "strict, plain, failed"
    })
    void twoPeersEncryptWheneverBothCan(String dialler, String listener, String outcome) throws IOException {
        assertThat(new Peer(dialler).dial(new Peer(listener))).isEqualTo(outcome);
    }

    @Test
    void theOriginCanForbidPlainLinks() throws IOException {
        Peer listener = new Peer("encrypts");
        listener.allowsPlain = false;

        assertThat(new Peer("plain").dial(listener)).isEqualTo(FAILED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"encrypts", "plain"})
    void anotherAgentsIdIsOfNoUseWithoutItsKey(String kind) throws IOException {
        Peer impostor = new Peer(kind);
        impostor.id = new Peer("encrypts").id;
        Peer listener = new Peer("encrypts");

        impostor.dial(listener);

        assertThat(listener.outcome).isNotDone();
    }

    /** The listener takes every signature for genuine here, so only the key that the ticket names can fail it. */
    @ParameterizedTest
    @CsvSource({"true, tls", "false, failed"})
    void aTicketIsAcceptedOnlyOnALinkWithTheKeyThatItNames(boolean isOwn, String outcome) throws IOException {
        Peer dialler = new Peer("encrypts");
        Peer listener = new Peer("encrypts");
        listener.ticketKey = listener.network.ticketKey().publicKey();
        dialler.ticketKey =
                (isOwn ? dialler : new Peer("encrypts")).network.ticketKey().publicKey();

        assertThat(dialler.dial(listener)).isEqualTo(outcome);
    }

    private final class Peer implements Swarm, Tickets {
        private final PeerNetwork network;
        private final CompletableFuture<String> outcome = new CompletableFuture<>();
        private PeerId id;
        private boolean allowsPlain = true;
        private Bytes ticketKey;

        Peer(String kind) throws IOException {
            PeerNetwork.Encryption encryption = kind.equals("plain")
                    ? null
                    : new PeerNetwork.Encryption(
                            new LinkKey(), new UplinkShaper(new ShaperHost(loop)), kind.equals("encrypts"));
            network = new PeerNetwork(
                    loop, ANY_PORT, Long.MAX_VALUE, new AgentMetrics(), AccessLink.real(), true, encryption);
            id = network.peerIdIn(TITLE);
        }

        String dial(Peer other) {
            loop.execute(() -> {
                network.join(this);
                other.network.join(other);
                network.dial(this, Addresses.of(new InetSocketAddress(ANY_PORT.getAddress(), other.network.port())));
            });
            return outcome.orTimeout(30, TimeUnit.SECONDS).join();
        }

        @Override
        public Handshake handshake() {
            return Handshake.ours(TITLE, id);
        }

        @Override
        public PieceLayout layout() {
            return new PieceLayout(PieceLayout.MIN_PIECE_LENGTH, List.of(new TitleFile("a", 1)));
        }

        @Override
        public boolean allowsPlainLinks() {
            return allowsPlain;
        }

        @Override
        public Optional<Tickets> tickets() {
            return Optional.ofNullable(ticketKey).map(key -> this);
        }

        @Override
        public void onConnected(Connection connection, PeerId peer, PeerAddress remote, boolean dialled) {
            outcome.complete(connection.transport().label());
        }

        @Override
        public void onDialFailure(PeerAddress address) {
            outcome.complete(FAILED);
        }

        @Override
        public void onMessage(Connection connection, PeerMessage message) {}

        @Override
        public void onPiece(Connection connection, int piece, Bytes content) {}

        @Override
        public void onUpload(Connection connection, boolean underWay) {}

        @Override
        public void onClosed(Connection connection) {}

        @Override
        public CompletableFuture<Optional<Bytes>> pieceToUpload(int piece) {
            return CompletableFuture.completedFuture(Optional.empty());
        }

        @Override
        public Ticket own() {
            return new Ticket("key", 1, Bytes.adopt(new byte[64]), ticketKey);
        }

        @Override
        public long millisLeftOf(Ticket ticket) {
            return 60_000;
        }

        @Override
        public Ticket.Shown showTo(PeerId neighbour, boolean dialled) {
            return new Ticket.Shown(own(), Bytes.utf8(""));
        }

        @Override
        public boolean isGenuine(Ticket.Shown shown, PeerId holder, boolean holderDialled) {
            return true;
        }
    }
}
