package dev.headwater.swarm.tracker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrackerFormatsTest {
    private static final InfoHash SWARM = Samples.manifest().infoHash();
    private static final PeerAddress IPV6 = new PeerAddress(Bytes.fromHex("00".repeat(15) + "01"), 65_535);
    private static final AnnounceReply REPLY =
            new AnnounceReply(30, 1, 2, List.of(Samples.address(1), IPV6), List.of(Samples.address(2), IPV6));

    @Property(seed = "1")
    void anAnnounceSurvivesItsQuery(
            @ForAll @Size(20) byte[] hash,
            @ForAll @Size(20) byte[] id,
            @ForAll @IntRange(max = 65_535) int port,
            @ForAll long left,
            @ForAll Announce.Event event) {
        Announce announce = new Announce(
                new InfoHash(Bytes.copyOf(hash)),
                new PeerId(Bytes.copyOf(id)),
                port,
                1,
                2,
                left,
                event,
                7,
                port % 2 == 0 ? null : new Whereabouts(port % 5, port * 1000, left > 0));

        assertThat(Announce.fromQuery(new RequestTarget("/announce", announce.toQuery())))
                .isEqualTo(announce);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "18446744073709551615", "9223372036854775808"})
    void anAmountThatAClientDoesNotKnowCountsAsAbsent(String unknown) {
        String query = "info_hash=" + "a".repeat(20) + "&peer_id=" + "b".repeat(20) + "&port=1";
        String amounts = "&left=@&numwant=@&uploaded=@&downloaded=@".replace("@", unknown);

        assertThat(Announce.fromQuery(new RequestTarget("/announce", query + amounts)))
                .isEqualTo(Announce.fromQuery(new RequestTarget("/announce", query)));
        assertThatThrownBy(() -> Announce.fromQuery(new RequestTarget("/announce", query + "&left=" + unknown + "x")))
                .hasMessageContaining("'left' must be a whole number");
    }

    @Test
    void aReplyKeepsTheFamiliesApart() {
        Dictionary encoded = Dictionary.decode(REPLY.encode());

        assertThat(encoded.bytes("peers").hex()).isEqualTo("7f00000103e9");
        assertThat(encoded.bytes("peers6").hex()).isEqualTo("00".repeat(15) + "01ffff");
        assertThat(AnnounceReply.decode(REPLY.encode())).isEqualTo(REPLY);
    }

    @Test
    void aRefusalCarriesItsReason() {
        assertThatThrownBy(() -> AnnounceReply.decode(AnnounceReply.refusal("gone")))
                .hasMessage("the tracker refused: gone");
    }

    @Property(seed = "2", tries = 1000)
    void everyMessageSurvivesDamage(@ForAll long seed) {
        String announce = new Announce(
                        SWARM,
                        Samples.peerId(1),
                        6881,
                        0,
                        0,
                        5,
                        Announce.Event.STARTED,
                        50,
                        new Whereabouts(1, 9000, true))
                .toQuery();

        Bytes scrape = SwarmSize.encodeScrape(Map.of(SWARM, new SwarmSize(1, 2, 3)));

        Samples.assertReadsOrRefuses(() -> Announce.fromQuery(new RequestTarget(
                "/", Samples.damaged(Samples.ascii(announce), seed).text())));

        Samples.assertReadsOrRefuses(() -> AnnounceReply.decode(Samples.damaged(REPLY.encode(), seed)));
        Samples.assertReadsOrRefuses(() -> SwarmSize.decodeScrape(Samples.damaged(scrape, seed)));
    }
}
