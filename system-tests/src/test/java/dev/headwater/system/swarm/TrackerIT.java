package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import dev.headwater.system.rig.Announces;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Tests the tracker of a running origin over HTTP, UDP and WebSocket. */
@Order(StartOrder.BRIEF)
class TrackerIT {

    private final URI origin = Origins.shared();

    @Test
    void peersOfBothFamiliesAndBothProtocolsShareASwarmAtTheAddressesTheyCameFrom() throws IOException {
        Tools.requireIpv6();
        TitleView title = Origins.publish(Media.noise(1, 10));
        InfoHash swarm = InfoHash.fromHex(title.infoHash());
        Bytes ipv4 = Bytes.fromHex("7f000001");
        Bytes ipv6 = Bytes.fromHex("00".repeat(15) + "01");

        announce("127.0.0.1", swarm, 1001);
        announce("[::1]", swarm, 1002);
        assertThat(PeerAddress.unpack(announceByUdp("127.0.0.1", swarm, 1003), 4))
                .containsExactly(new PeerAddress(ipv4, 1001));
        assertThat(PeerAddress.unpack(announceByUdp("::1", swarm, 1004), 16))
                .containsExactly(new PeerAddress(ipv6, 1002));

        assertThat(announce("127.0.0.1", swarm, 1001).peers())
                .containsExactlyInAnyOrder(
                        new PeerAddress(ipv6, 1002), new PeerAddress(ipv4, 1003), new PeerAddress(ipv6, 1004));
        String scrape =
                origin + "/scrape?info_hash=" + PercentEncoding.encode(swarm.bytes()) + "&info_hash=" + "x".repeat(20);
        assertThat(SwarmSize.decodeScrape(Bytes.adopt(Http.get(scrape).body())))
                .containsExactly(entry(swarm, new SwarmSize(2, 2, 0)));

        Origins.delete(origin, title.id());
        assertThatThrownBy(() -> announce("127.0.0.1", swarm, 1001)).hasMessageContaining("no published title");
    }

    @Test
    void agentsWithOneAddressAndPortCountApartAndOneLeavesAlone() throws IOException {
        TitleView title = Origins.publish(Media.noise(1, 10));
        InfoHash swarm = InfoHash.fromHex(title.infoHash());
        String announce = origin + "/announce?info_hash=" + PercentEncoding.encode(swarm.bytes())
                + "&port=6881&left=18446744073709551615&numwant=&peer_id=";
        List.of("a", "b", "c").forEach(id -> Http.get(announce + id.repeat(20)));
        Origins.awaitPeers(origin, title.id(), 3);

        Http.get(announce + "c".repeat(20) + "&event=stopped");

        Origins.awaitPeers(origin, title.id(), 2);
        assertThat(announce("127.0.0.1", swarm, 1001).peers())
                .extracting(PeerAddress::port)
                .containsExactly(6881);
    }

    @Test
    void aWebSocketsPingIsAnswered() {
        CompletableFuture<Byte> pong = new CompletableFuture<>();
        WebSocket socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(URI.create("ws://127.0.0.1:" + origin.getPort() + "/announce"), new WebSocket.Listener() {
                    @Override
                    public CompletableFuture<?> onPong(WebSocket from, ByteBuffer message) {
                        pong.complete(message.get());
                        return null;
                    }
                })
                .join();

        socket.sendPing(ByteBuffer.wrap(new byte[] {7}));

        assertThat(pong).succeedsWithin(Duration.ofSeconds(20)).isEqualTo((byte) 7);
        socket.abort();
    }

    @Test
    void aMalformedRequestGetsItsReasonInBencode() {
        assertThat(Http.text(origin + "/announce?info_hash=short"))
                .isEqualTo("d14:failure reason32:an info hash has 20 bytes, not 5e");
        assertThat(Http.text(origin + "/scrape")).contains("failure reason");
    }

    @Test
    void aPeerThatSaysWhereItIsHearsOfNearOnesApartFromTheSample() throws IOException {
        InfoHash swarm = InfoHash.fromHex(Origins.publish(Media.noise(1, 10)).infoHash());
        announce("127.0.0.1", swarm, 1001, new Whereabouts(0, 900_000, true));
        announce("127.0.0.1", swarm, 1002, new Whereabouts(0, 100_000, true));
        announce("127.0.0.1", swarm, 1003, new Whereabouts(0, 0, false));

        assertThat(announce("127.0.0.1", swarm, 1004).near()).isEmpty();
        AnnounceReply reply = announce("127.0.0.1", swarm, 1005, new Whereabouts(0, 0, true));
        assertThat(reply.near()).extracting(PeerAddress::port).containsExactly(1002, 1001);
        assertThat(reply.peers()).hasSize(4);
    }

    private AnnounceReply announce(String host, InfoHash swarm, int port) {
        return announce(host, swarm, port, null);
    }

    private AnnounceReply announce(String host, InfoHash swarm, int port, Whereabouts whereabouts) {
        return Announces.byHttp("http://" + host + ":" + origin.getPort(), swarm, port, whereabouts);
    }

    private Bytes announceByUdp(String host, InfoHash swarm, int port) throws IOException {
        return Announces.byUdp(host, origin.getPort(), origin.getPort(), swarm, port);
    }
}
