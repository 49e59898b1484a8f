package dev.headwater.swarm.tracker;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.List;

/** The tracker's answer: when to come back, how large the swarm is, and a uniform sample of the other peers. */
public record AnnounceReply(int intervalSeconds, int seeders, int leechers, List<PeerAddress> peers) {
    private static final String FAILURE = "failure reason";

    public AnnounceReply {
        peers = List.copyOf(peers);
    }

    /** Reads a reply; a refusal becomes a {@link FormatException} with the tracker's reason. */
    public static AnnounceReply decode(Bytes encoded) {
        Dictionary reply = Dictionary.decode(encoded);
        if (reply.has(FAILURE)) {
            throw new FormatException("the tracker refused: " + reply.text(FAILURE));
        }
        List<PeerAddress> peers = new ArrayList<>();
        if (reply.has("peers")) {
            peers.addAll(PeerAddress.unpack(reply.bytes("peers"), PeerAddress.IPV4_LENGTH));
        }
        if (reply.has("peers6")) {
            peers.addAll(PeerAddress.unpack(reply.bytes("peers6"), PeerAddress.IPV6_LENGTH));
        }
        return new AnnounceReply(
                reply.integer("interval", 1, Integer.MAX_VALUE),
                count(reply, "complete"),
                count(reply, "incomplete"),
                peers);
    }

    public static Bytes refusal(String reason) {
        return Dictionary.builder().put(FAILURE, reason).build().encode();
    }

    public Bytes encode() {
        return Dictionary.builder()
                .put("interval", intervalSeconds)
                .put("complete", seeders)
                .put("incomplete", leechers)
                .put("peers", PeerAddress.pack(peers, PeerAddress.IPV4_LENGTH))
                .put("peers6", PeerAddress.pack(peers, PeerAddress.IPV6_LENGTH))
                .build()
                .encode();
    }

    private static int count(Dictionary reply, String key) {
        return reply.has(key) ? reply.integer(key, 0, Integer.MAX_VALUE / 2) : 0;
    }
}
