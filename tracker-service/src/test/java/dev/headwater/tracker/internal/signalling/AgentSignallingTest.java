package dev.headwater.tracker.internal.signalling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.replication.internal.LocalBackplane;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.traversal.internal.AgentCodec;
import dev.headwater.swarm.traversal.internal.AgentMessage;
import dev.headwater.swarm.traversal.internal.Candidates;
import dev.headwater.swarm.traversal.internal.Candidates.Candidate;
import dev.headwater.swarm.traversal.internal.Description;
import dev.headwater.tracker.IceServer;
import dev.headwater.tracker.IceSettings;
import dev.headwater.tracker.TrackerProperties;
import dev.headwater.tracker.TrackerSettings;
import dev.headwater.tracker.internal.core.Client;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.Trackers;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgentSignallingTest {
    private static final InfoHash OPEN_TITLE = new InfoHash(Bytes.utf8("a".repeat(20)));
    private static final long PROOF = 77;

    private final Tracker tracker = Trackers.of(Trackers.twoTitles(), () -> 0);
    private final SimpleMeterRegistry registry = new SimpleMeterRegistry();
    private final AgentSignalling.Shared shared = new AgentSignalling.Shared(
            tracker,
            new SignallingRouter(tracker, new ForeignSwarms(tracker, 0, 0, new SwarmRegistry(1)), new LocalBackplane()),
            iceServers(List.of(), IceSettings.DEFAULTS),
            (proof, address) -> proof == PROOF && address.equals(host(99)),
            new TrackerMetrics(registry));

    @Test
    void anAgentIsToldItsAddressAndIsListedByItsIdUntilItsConnectionCloses() {
        Agent first = new Agent(1).join(OPEN_TITLE);
        Agent second = new Agent(2).join(OPEN_TITLE);

        assertThat(first.received.get(0))
                .isEqualTo(new AgentMessage.Welcome(at(1).ip(), "stun:video.example:8443", false));
        assertThat(((AgentMessage.Peers) second.last()).reply().peers()).containsExactly(PeerAddress.ofAgent(first.id));
        first.connection.close();
        assertThat(((AgentMessage.Peers) second.join(OPEN_TITLE).last()).reply().peers())
                .isEmpty();
        assertThat(second.offer(first, List.of()).last()).isEqualTo(new AgentMessage.Undelivered(first.id));
    }

    @Test
    void aPublicCandidateIsPassedOnOnlyIfItsSenderHasShownThatItReceivesThere() {
        Agent receiver = new Agent(1).join(OPEN_TITLE);
        Agent sender = new Agent(2).join(OPEN_TITLE);

        sender.offer(receiver, List.of(PROOF), at(2), at(50), at(99));

        AgentMessage.Signal offer = (AgentMessage.Signal) receiver.last();
        assertThat(offer.peer()).isEqualTo(sender.id);
        assertThat(offer.proofs()).isEmpty();
        assertThat(offer.description().candidates().all())
                .extracting(Candidate::address)
                .containsExactly(at(2), at(99));
    }

    @Test
    void nobodyOutsideTheSwarmCanSignalAndMalformedMessagesAreCounted() {
        Agent member = new Agent(1).join(OPEN_TITLE);
        Agent garbling = new Agent(3);
        garbling.connection.receive(Bytes.utf8("d4:type4:joine"));

        assertThat(List.of(
                        new Agent(2).offer(member, List.of(), at(2)),
                        new Agent(2).join(new InfoHash(Bytes.utf8("b".repeat(20)))),
                        garbling))
                .allMatch(agent -> agent.last() instanceof AgentMessage.Refused);
        assertThat(member.received).hasSize(2);
        assertThat(
                        registry
                                .find("headwater.tracker.requests")
                                .tags("protocol", "agent", "outcome", "refused")
                                .counters()
                                .stream()
                                .mapToDouble(Counter::count)
                                .sum())
                .isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({
        "video.example, , stun:video.example:6969",
        "[2001:db8::1]:8443, , stun:[2001:db8::1]:8443",
        "video.example:8443, 80, stun:video.example:80",
        "video.example:8443, 0, ''",
        "video.example:99999, , ''",
        "a\"b, , ''"
    })
    void stunIsAtTheNameByWhichThePeerCame(String host, Integer port, String url) {
        assertThat(iceServers(List.of(), new IceSettings(port, "")).forAgent(new Client(host(1), null), host))
                .isEqualTo(url);
    }

    /** The password is what {@code openssl dgst -sha1 -hmac hush -binary | base64} makes of the user name. */
    @Test
    void aTabGetsTurnCredentialsThatExpireAndNeverTheSecret() {
        TrackerSettings settings = new TrackerProperties(
                        Duration.ofSeconds(30),
                        List.of(),
                        List.of(
                                "stun:own.example",
                                "turn:relay.example?transport=udp",
                                "turn:u:p@old.example?transport=tcp"),
                        0,
                        1,
                        null,
                        "hush")
                .toSettings(new InetSocketAddress(6969));

        assertThat(iceServers(settings.iceServers(), settings.ice())
                        .forTab(new Client(host(1), null), "video.example", new PeerId(Bytes.adopt(new byte[20]))))
                .containsExactly(
                        new IceServer("stun:own.example", "", ""),
                        new IceServer("turn:relay.example", "21600:" + "00".repeat(20), "3pcXTpAgMz0FNxuFd/tej2eTdFw="),
                        new IceServer("turn:old.example?transport=tcp", "u", "p"));
        assertThat(settings.toString()).doesNotContain("hush");
    }

    private static IceServers iceServers(List<IceServer> named, IceSettings ice) {
        return new IceServers(
                new TrackerSettings(new InetSocketAddress(6969), Duration.ofSeconds(30), List.of(), named, 0, 1, ice),
                Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));
    }

    private static InetAddress host(int number) {
        return NetUtil.createInetAddressFromIpAddressString("198.51.100." + number);
    }

    private static PeerAddress at(int number) {
        return PeerAddress.ofSocket(Bytes.adopt(host(number).getAddress()), 6881);
    }

    private final class Agent {
        private final PeerId id;
        private final List<AgentMessage> received = new ArrayList<>();
        private final AgentSignalling connection;

        Agent(int number) {
            id = PeerId.generate(new SeededRandom(number));
            connection = new AgentSignalling(
                    shared,
                    new Client(host(number), null),
                    "video.example:8443",
                    message -> received.add(AgentCodec.decode(message)));
        }

        Agent join(InfoHash swarm) {
            return send(new AgentMessage.Join(
                    new Announce(swarm, id, 0, 0, 0, 1, Announce.Event.STARTED, 50, null), Nat.CONE, ""));
        }

        Agent offer(Agent to, List<Long> proofs, PeerAddress... addresses) {
            Candidates candidates = new Candidates(Stream.of(addresses)
                    .map(address -> new Candidate(address, true, false))
                    .toList());
            return send(new AgentMessage.Signal(
                    to.id, new Description(false, Bytes.utf8("nonce!"), Nat.CONE, candidates), proofs));
        }

        AgentMessage last() {
            return received.get(received.size() - 1);
        }

        private Agent send(AgentMessage message) {
            connection.receive(AgentCodec.encode(message));
            return this;
        }
    }
}
