package dev.headwater.swarm.tracker;

import dev.headwater.swarm.bencode.BencodeWriter;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.ArrayList;
import java.util.List;

/**
 * The tracker's answer: when to come back, how large the swarm is, and some of the other peers.
 *
 * @param peers a uniform sample, from which the swarm's size can be estimated
 * @param near the peers of most use to the asker, the best first; empty unless it gave its position
 */
public record AnnounceReply(
        int intervalSeconds, int seeders, int leechers, List<PeerAddress> peers, List<PeerAddress> near) {
    private static final String FAILURE = "failure reason";
    private static final String NEAR = "hw_near";

    public AnnounceReply {
        peers = PackedPeers.immutable(peers);
        near = PackedPeers.immutable(near);
    }

    public AnnounceReply(int intervalSeconds, int seeders, int leechers, List<PeerAddress> peers) {
        this(intervalSeconds, seeders, leechers, peers, List.of());
    }

    /** Reads a reply; a refusal becomes a {@link FormatException} with the tracker's reason. */
    public static AnnounceReply decode(Bytes encoded) {
        Dictionary reply = Dictionary.decode(encoded);
        if (reply.has(FAILURE)) {
            throw new FormatException("the tracker refused: " + reply.text(FAILURE));
        }
        return new AnnounceReply(
                reply.integer("interval", 1, Integer.MAX_VALUE),
                count(reply, "complete"),
                count(reply, "incomplete"),
                addresses(reply, "peers"),
                addresses(reply, NEAR));
    }

    public static Bytes refusal(String reason) {
        return Dictionary.builder().put(FAILURE, reason).build().encode();
    }

    /**
     * Writes the keys directly in their sorted order, with no dictionary built first, since this is a tracker's hot
     * path.
     */
    public Bytes encode() {
        BencodeWriter reply = new BencodeWriter().beginDictionary().entry("complete", seeders);
        if (!near.isEmpty()) {
            reply.entry(NEAR, PeerAddress.pack(near, PeerAddress.IPV4_LENGTH))
                    .entry(NEAR + "6", PeerAddress.pack(near, PeerAddress.IPV6_LENGTH));
        }
        return reply.entry("incomplete", leechers)
                .entry("interval", intervalSeconds)
                .entry("peers", PeerAddress.pack(peers, PeerAddress.IPV4_LENGTH))
                .entry("peers6", PeerAddress.pack(peers, PeerAddress.IPV6_LENGTH))
                .end()
                .written();
    }

    private static List<PeerAddress> addresses(Dictionary reply, String key) {
        List<PeerAddress> addresses = new ArrayList<>();
        if (reply.has(key)) {
            addresses.addAll(PeerAddress.unpack(reply.bytes(key), PeerAddress.IPV4_LENGTH));
        }
        if (reply.has(key + "6")) {
            addresses.addAll(PeerAddress.unpack(reply.bytes(key + "6"), PeerAddress.IPV6_LENGTH));
        }
        return addresses;
    }

    private static int count(Dictionary reply, String key) {
        return reply.has(key) ? reply.integer(key, 0, Integer.MAX_VALUE / 2) : 0;
    }
}
