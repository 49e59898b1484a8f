package dev.headwater.swarm.traversal.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import dev.headwater.swarm.traversal.internal.Candidates.Candidate;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A target of bench/fuzz. Each parser must refuse the input with a {@link FormatException}, or read it back as it
 * writes it.
 */
public final class TraversalFuzzer {
    private TraversalFuzzer() {}

    /** Writes valid inputs into a folder, for the fuzzer to start from. */
    public static void main(String[] arguments) throws IOException {
        for (Bytes input : validInputs()) {
            Files.write(Path.of(arguments[0], "valid-" + input.hashCode()), input.toArray());
        }
    }

    public static void fuzzerTestOneInput(byte[] input) {
        parsed(() -> Stun.read(ByteBuffer.wrap(input)))
                .ifPresent(binding -> assertThat(Stun.read(binding.encode())).isEqualTo(binding));
        parsed(() -> AgentCodec.decode(Bytes.adopt(input)))
                .ifPresent(message -> parsed(() -> AgentCodec.decode(AgentCodec.encode(message)))
                        .ifPresent(
                                again -> assertThat(AgentCodec.encode(again)).isEqualTo(AgentCodec.encode(message))));
    }

    static List<AgentMessage> validMessages() {
        PeerId peer = new PeerId(Bytes.utf8("p".repeat(20)));
        PeerAddress ipv4 = PeerAddress.ofSocket(Bytes.fromHex("c0a80102"), 6881);
        PeerAddress ipv6 = PeerAddress.ofSocket(Bytes.fromHex("20010db8" + "01".repeat(12)), 1);
        Candidates candidates =
                new Candidates(List.of(new Candidate(ipv4, true, true), new Candidate(ipv6, false, false)));
        Announce announce = new Announce(
                new InfoHash(Bytes.utf8("a".repeat(20))),
                peer,
                9,
                1,
                2,
                3,
                Announce.Event.STARTED,
                50,
                new Whereabouts(0, 7, true));
        return List.of(
                new AgentMessage.Welcome(ipv4.ip(), "stun:tracker.example:8080", true),
                new AgentMessage.Join(announce, Nat.NO_UDP, "key"),
                new AgentMessage.Peers(
                        new AnnounceReply(30, 1, 2, List.of(ipv4, PeerAddress.ofAgent(peer)), List.of(ipv6))),
                new AgentMessage.Signal(
                        peer, new Description(true, Bytes.utf8("nonce!"), Nat.CONE, candidates), List.of(-1L, 2L)),
                new AgentMessage.Undelivered(peer),
                new AgentMessage.Refused("no"));
    }

    static List<Bytes> validInputs() {
        Stun.Binding request = new Stun.Binding(Bytes.utf8("twelve bytes"), null);
        Stream<Bytes> stun = Stream.of(request, request.answer(PeerAddress.ofSocket(Bytes.fromHex("c0000201"), 9)))
                .map(binding -> Bytes.adopt(binding.encode().array()));
        return Stream.concat(stun, validMessages().stream().map(AgentCodec::encode))
                .toList();
    }

    private static <T> Optional<T> parsed(Supplier<T> parser) {
        try {
            return Optional.of(parser.get());
        } catch (FormatException refused) {
            return Optional.empty();
        }
    }
}
