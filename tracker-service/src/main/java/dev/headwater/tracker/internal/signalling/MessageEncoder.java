package dev.headwater.tracker.internal.signalling;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.tracker.IceServer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Encodes the tracker's messages as JSON. Of what a peer sent, only its ids and its SDP are passed on to another peer.
 */
final class MessageEncoder {
    private MessageEncoder() {}

    static String reply(InfoHash swarm, AnnounceReply reply) {
        return replyWithCounts(swarm, reply).toString();
    }

    static String replyWithPeerIds(InfoHash swarm, AnnounceReply reply, List<IceServer> iceServers) {
        ObjectNode message = replyWithCounts(swarm, reply);
        ObjectNode extension = message.putObject(MessageDecoder.EXTENSION);
        addPeerIds(reply.peers(), extension.putArray("peers"));
        addPeerIds(reply.near(), extension.putArray("near"));
        ArrayNode ice = extension.putArray("ice");
        for (IceServer server : iceServers) {
            ObjectNode entry = ice.addObject().put("urls", server.url());
            if (!server.username().isEmpty()) {
                entry.put("username", server.username()).put("credential", server.credential());
            }
        }
        return message.toString();
    }

    static String relayed(InfoHash swarm, PeerId from, SignallingMessage.SessionDescription description) {
        ObjectNode message =
                announceMessage(swarm).put("peer_id", from.bytes().codePoints()).put("offer_id", description.offerId());
        String type = description.type().label();
        message.putObject(type).put("type", type).put("sdp", description.sdp());
        return message.toString();
    }

    /** Tells a peer that its offer could not be delivered, so that it need not wait for an answer. */
    static String undelivered(InfoHash swarm, String offerId) {
        ObjectNode message = announceMessage(swarm);
        message.putObject(MessageDecoder.EXTENSION).put("undelivered", offerId);
        return message.toString();
    }

    static String scrape(Map<InfoHash, SwarmSize> sizes) {
        ObjectNode message = JsonNodeFactory.instance.objectNode().put("action", "scrape");
        ObjectNode files = message.putObject("files");
        sizes.forEach((swarm, size) -> files.putObject(swarm.bytes().codePoints())
                .put("complete", size.seeders())
                .put("incomplete", size.leechers())
                .put("downloaded", size.completions()));
        return message.toString();
    }

    /**
     * The request's action and info hash are repeated, because a stock client shows the failure reason only if they
     * match.
     */
    static String failure(@Nullable JsonNode request, String reason) {
        ObjectNode message = JsonNodeFactory.instance.objectNode().put("failure reason", reason);
        for (String key : List.of("action", "info_hash")) {
            String value = request == null ? "" : request.path(key).stringValue("");
            if (!value.isEmpty() && value.length() <= InfoHash.LENGTH) {
                message.put(key, value);
            }
        }
        return message.toString();
    }

    private static ObjectNode replyWithCounts(InfoHash swarm, AnnounceReply reply) {
        return announceMessage(swarm)
                .put("interval", reply.intervalSeconds())
                .put("complete", reply.seeders())
                .put("incomplete", reply.leechers());
    }

    private static ObjectNode announceMessage(InfoHash swarm) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("action", "announce")
                .put("info_hash", swarm.bytes().codePoints());
    }

    private static void addPeerIds(List<PeerAddress> tabs, ArrayNode ids) {
        tabs.forEach(tab -> ids.add(tab.tabId().bytes().codePoints()));
    }
}
