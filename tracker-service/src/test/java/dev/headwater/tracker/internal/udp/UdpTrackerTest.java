package dev.headwater.tracker.internal.udp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.Trackers;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class UdpTrackerTest {
    private static final InfoHash PUBLISHED = InfoHash.fromHex("ab".repeat(20));
    private static final InfoHash UNKNOWN = InfoHash.fromHex("cd".repeat(20));
    private static final int STARTED = 2;
    private static final int STOPPED = 3;

    private final TitleDirectory titles = new TitleDirectory();
    private long now;
    private final Tracker tracker = Trackers.of(titles, () -> now);
    private final UdpTracker udp = new UdpTracker(
            tracker, new ConnectionIds(Bytes.utf8("secret"), () -> now), new TrackerMetrics(new SimpleMeterRegistry()));

    UdpTrackerTest() {
        titles.replaceAll(List.of(new Listing(new TitleId("film"), PUBLISHED, UUID.randomUUID())));
    }

    @Test
    void aPeerIsListedAtTheAddressThatItSendsFromAndOnlyToItsOwnFamily() throws Exception {
        announce("127.0.0.2", PUBLISHED, 0x1111, STARTED);
        announce("::1", PUBLISHED, 0x2222, STARTED);

        assertThat(announce("127.0.0.3", PUBLISHED, 0x3333, STARTED))
                .isEqualTo("00000001" + "00000007" + "0000001e" + "00000003" + "00000000" + "7f0000021111");
        assertThat(announce("::1", PUBLISHED, 0x4444, STARTED))
                .hasSize(2 * (20 + 18))
                .endsWith("00".repeat(15) + "012222");
    }

    @Test
    void onlyAPublishedTitleHasASwarm() throws Exception {
        String reply = announce("127.0.0.2", UNKNOWN, 1, STARTED);

        assertThat(reply).startsWith("00000003");
        assertThat(Bytes.fromHex(reply.substring(16)).text()).isEqualTo("no published title has this info hash");
        assertThat(tracker.peersByTitle()).isEmpty();
    }

    @Test
    void aScrapeAnswersEachHashInTurn() throws Exception {
        announce("127.0.0.2", PUBLISHED, 1, STARTED);
        ByteBuffer scrape = header(connect("127.0.0.2"), 2)
                .put(UNKNOWN.bytes().buffer())
                .put(PUBLISHED.bytes().buffer());

        assertThat(send("127.0.0.2", scrape))
                .isEqualTo("00000002" + "00000007" + "00".repeat(12) + "00000000" + "00000000" + "00000001");
    }

    @Test
    void aPeerCanStopOnlyItself() throws Exception {
        announce("127.0.0.2", PUBLISHED, 1, STARTED);

        announce("127.0.0.3", PUBLISHED, 1, STOPPED);
        assertThat(tracker.peersByTitle()).containsValue(1);
        announce("127.0.0.2", PUBLISHED, 1, STOPPED);

        assertThat(tracker.peersByTitle()).isEmpty();
    }

    @Test
    void aPeerThatMissesThreeIntervalsIsDropped() throws Exception {
        announce("127.0.0.2", PUBLISHED, 1, STARTED);

        now = 90_000;
        tracker.expire();
        assertThat(tracker.peersByTitle()).containsValue(1);
        now++;
        tracker.expire();

        assertThat(tracker.peersByTitle()).isEmpty();
    }

    @Test
    void aConnectionIdHoldsForItsAddressAndForTwoMinutesAtLeast() throws Exception {
        now = 119_999;
        long id = connect("127.0.0.2");

        assertThat(send("127.0.0.3", header(id, 2))).startsWith("00000003");
        now += 120_000;
        assertThat(send("127.0.0.2", header(id, 2))).startsWith("00000002");
        now++;
        assertThat(send("127.0.0.2", header(id, 2))).startsWith("00000003");
    }

    @Property(seed = "1", tries = 1000)
    void anUnverifiedSenderNeverGetsMoreThanItSentAndNoDatagramBreaksTheTracker(
            @ForAll @IntRange(max = 3) int action, @ForAll @Size(max = 120) byte[] body) throws Exception {
        assertThat(send("127.0.0.2", header(0x41727101980L, action).put(body)).length() / 2)
                .isLessThanOrEqualTo(16 + body.length);
        assertThat(send("127.0.0.2", ByteBuffer.allocate(200).put(body)).length() / 2)
                .isLessThanOrEqualTo(body.length);
        assertThat(send(
                        "127.0.0.2",
                        header(connect("127.0.0.2"), 1)
                                .put(PUBLISHED.bytes().buffer())
                                .put(body)))
                .startsWith(body.length < 62 ? "00000003" : "00000001");
    }

    @Test
    void aPrivateTitleTakesItsTokenFromTheUrlInTheOptions() throws Exception {
        titles.replaceAll(
                List.of(new Listing(new TitleId("film"), PUBLISHED, UUID.randomUUID(), true)),
                new Keyring(List.of(TokenKey.generate(Instant.EPOCH)), null));
        byte[] url = ViewerToken.addTo(
                        "/announce",
                        titles.keyring().sign(new TitleId("film"), Instant.now().plusSeconds(600)))
                .getBytes(UTF_8);
        ByteBuffer request = header(connect("127.0.0.2"), 1)
                .put(PUBLISHED.bytes().buffer())
                .put(new byte[61])
                .put((byte) 9);
        request.put(new byte[] {1, 2, 30})
                .put(url, 0, 30)
                .put(new byte[] {7, 1, 2, 2, (byte) (url.length - 30)})
                .put(url, 30, url.length - 30)
                .put(new byte[] {0, 2, 1, 'x'});

        assertThat(Bytes.fromHex(announce("127.0.0.2", PUBLISHED, 1, STARTED)).text())
                .endsWith("needs a token");
        assertThat(send("127.0.0.2", request)).startsWith("00000001");
        assertThat(send(
                        "127.0.0.2",
                        header(connect("127.0.0.2"), 2).put(PUBLISHED.bytes().buffer())))
                .endsWith("00".repeat(12));
    }

    private String announce(String source, InfoHash swarm, int port, int event) throws Exception {
        int claimedAddress = 0x7f000063;
        ByteBuffer request =
                header(connect(source), 1).put(swarm.bytes().buffer()).put(new byte[20]);
        request.putLong(0)
                .putLong(5)
                .putLong(0)
                .putInt(event)
                .putInt(claimedAddress)
                .putInt(0)
                .putInt(-1)
                .putShort((short) port);
        return send(source, request);
    }

    private long connect(String source) throws Exception {
        return Long.parseUnsignedLong(send(source, header(0x41727101980L, 0)).substring(16), 16);
    }

    private static ByteBuffer header(long connection, int action) {
        return ByteBuffer.allocate(400).putLong(connection).putInt(action).putInt(7);
    }

    private String send(String source, ByteBuffer request) throws Exception {
        return udp.answer(request.flip(), InetAddress.getByName(source))
                .map(reply -> Bytes.read(reply, reply.remaining()).hex())
                .orElse("");
    }
}
