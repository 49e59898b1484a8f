package dev.headwater.swarm.traversal.internal;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Writes and reads an {@link AgentMessage} as a bencoded dictionary. docs/protocol.md lists the keys. */
public final class AgentCodec {
    public static final int MAX_MESSAGE_BYTES = 4 << 10;

    private static final int MAX_KEY_BYTES = 64;
    private static final int MAX_PROOFS = 2;
    private static final int UDP_FLAG = 1;
    private static final int LOCAL_FLAG = 2;

    private AgentCodec() {}

    public static Bytes encode(AgentMessage message) {
        Dictionary.Builder fields = Dictionary.builder();
        if (message instanceof AgentMessage.Welcome welcome) {
            fields.put("type", "welcome")
                    .put("source", welcome.source())
                    .put("stun", welcome.stunServer())
                    .put("stun reached", welcome.isStunReached() ? 1 : 0);
        } else if (message instanceof AgentMessage.Join join) {
            fields.put("type", "join")
                    .put("announce", join.announce().toQuery())
                    .put("nat", join.nat().label())
                    .put("key", join.resumeKey());
        } else if (message instanceof AgentMessage.Peers peers) {
            fields.put("type", "peers")
                    .put("interval", peers.reply().intervalSeconds())
                    .put("complete", peers.reply().seeders())
                    .put("incomplete", peers.reply().leechers())
                    .put("peers", listOf(peers.reply().peers()))
                    .put("near", listOf(peers.reply().near()));
        } else if (message instanceof AgentMessage.Signal signal) {
            write(signal, fields);
        } else if (message instanceof AgentMessage.Undelivered undelivered) {
            fields.put("type", "undelivered").put("peer", undelivered.peer().bytes());
        } else if (message instanceof AgentMessage.Refused refused) {
            fields.put("type", "refused").put("reason", refused.reason());
        }
        return fields.build().encode();
    }

    /** Throws {@link FormatException} for a malformed message. */
    public static AgentMessage decode(Bytes encoded) {
        if (encoded.length() > MAX_MESSAGE_BYTES) {
            throw new FormatException("a message may have " + MAX_MESSAGE_BYTES + " bytes at most");
        }
        Dictionary fields = Dictionary.decode(encoded);
        return switch (fields.text("type")) {
            case "welcome" ->
                new AgentMessage.Welcome(
                        PeerAddress.ofSocket(fields.bytes("source"), 0).ip(),
                        fields.text("stun"),
                        fields.integer("stun reached", 0, 1) == 1);
            case "join" -> readJoin(fields);
            case "peers" ->
                new AgentMessage.Peers(new AnnounceReply(
                        fields.integer("interval", 1, Integer.MAX_VALUE),
                        fields.integer("complete", 0, Integer.MAX_VALUE / 2),
                        fields.integer("incomplete", 0, Integer.MAX_VALUE / 2),
                        addressesIn(fields.list("peers")),
                        addressesIn(fields.list("near"))));
            case "signal" -> readSignal(fields);
            case "undelivered" -> new AgentMessage.Undelivered(new PeerId(fields.bytes("peer")));
            case "refused" -> new AgentMessage.Refused(fields.text("reason"));
            default -> throw new FormatException("the message is of an unknown type");
        };
    }

    private static AgentMessage readJoin(Dictionary fields) {
        if (fields.bytes("key").length() > MAX_KEY_BYTES) {
            throw new FormatException("a key may have " + MAX_KEY_BYTES + " bytes at most");
        }
        return new AgentMessage.Join(
                Announce.fromQuery(new RequestTarget("", fields.text("announce"))),
                Nat.named(fields.text("nat")),
                fields.text("key"));
    }

    private static void write(AgentMessage.Signal signal, Dictionary.Builder fields) {
        Description description = signal.description();
        List<Dictionary> candidates = description.candidates().all().stream()
                .map(candidate -> Dictionary.builder()
                        .put("at", candidate.address().toCompact())
                        .put("flags", (candidate.isUdp() ? UDP_FLAG : 0) | (candidate.isLocal() ? LOCAL_FLAG : 0))
                        .build())
                .toList();
        ByteBuffer proofs = ByteBuffer.allocate(Long.BYTES * signal.proofs().size());
        signal.proofs().forEach(proofs::putLong);
        fields.put("type", "signal")
                .put("peer", signal.peer().bytes())
                .put("answer", description.isAnswer() ? 1 : 0)
                .put("nonce", description.nonce())
                .put("nat", description.nat().label())
                .put("candidates", candidates)
                .put("proofs", Bytes.adopt(proofs.array()));
    }

    private static AgentMessage readSignal(Dictionary fields) {
        List<Candidates.Candidate> candidates = new ArrayList<>();
        for (Bencode item : fields.list("candidates")) {
            int flags = item.asDictionary().integer("flags", 0, Integer.MAX_VALUE);
            candidates.add(new Candidates.Candidate(
                    PeerAddress.fromCompact(item.asDictionary().bytes("at")),
                    (flags & UDP_FLAG) != 0,
                    (flags & LOCAL_FLAG) != 0));
        }
        List<Long> proofs = new ArrayList<>();
        for (ByteBuffer packed = fields.bytes("proofs").buffer();
                packed.hasRemaining() && proofs.size() < MAX_PROOFS; ) {
            proofs.add(Bytes.read(packed, Long.BYTES).buffer().getLong());
        }
        return new AgentMessage.Signal(
                new PeerId(fields.bytes("peer")),
                new Description(
                        fields.integer("answer", 0, 1) == 1,
                        fields.bytes("nonce"),
                        Nat.named(fields.text("nat")),
                        new Candidates(candidates)),
                proofs);
    }

    private static List<Bencode.Text> listOf(List<PeerAddress> addresses) {
        return addresses.stream()
                .map(address -> new Bencode.Text(address.toCompact()))
                .toList();
    }

    private static List<PeerAddress> addressesIn(List<Bencode> items) {
        List<PeerAddress> addresses = new ArrayList<>();
        for (Bencode item : items) {
            PeerAddress address = item instanceof Bencode.Text text ? PeerAddress.fromCompact(text.value()) : null;
            if (address == null || address.isTab()) {
                throw new FormatException("a listed peer must be a socket or an agent");
            }
            addresses.add(address);
        }
        return addresses;
    }
}
