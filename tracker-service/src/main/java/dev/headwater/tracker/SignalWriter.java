package dev.headwater.tracker;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Words the tracker's side of the signalling. Nothing that a peer sent is passed on but its ids and its description.
 */
final class SignalWriter {
    private SignalWriter() {}

    static String reply(InfoHash swarm, AnnounceReply reply) {
        return counts(swarm, reply).toString();
    }

    static String replyWithNames(InfoHash swarm, AnnounceReply reply, List<IceServer> iceServers) {
        ObjectNode message = counts(swarm, reply);
        ObjectNode extension = message.putObject(SignalReader.EXTENSION);
        name(reply.peers(), extension.putArray("peers"));
        name(reply.near(), extension.putArray("near"));
        ArrayNode ice = extension.putArray("ice");
        for (IceServer server : iceServers) {
            ObjectNode entry = ice.addObject().put("urls", server.url());
            if (!server.username().isEmpty()) {
                entry.put("username", server.username()).put("credential", server.credential());
            }
        }
        return message.toString();
    }

    static String relayed(InfoHash swarm, PeerId from, Signal.Description description) {
        ObjectNode message =
                about(swarm).put("peer_id", from.bytes().codePoints()).put("offer_id", description.offerId());
        String kind = description.kind().label();
        message.putObject(kind).put("type", kind).put("sdp", description.sdp());
        return message.toString();
    }

    /** The peer for which an offer was meant has gone. */
    static String undelivered(InfoHash swarm, String offerId) {
        ObjectNode message = about(swarm);
        message.putObject(SignalReader.EXTENSION).put("undelivered", offerId);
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

    /** A stock client shows the reason only if the action and the swarm are those that it sent. */
    static String refusal(@Nullable JsonNode request, String reason) {
        ObjectNode message = JsonNodeFactory.instance.objectNode().put("failure reason", reason);
        for (String key : List.of("action", "info_hash")) {
            String value = request == null ? "" : request.path(key).stringValue("");
            if (!value.isEmpty() && value.length() <= InfoHash.LENGTH) {
                message.put(key, value);
            }
        }
        return message.toString();
    }

    private static ObjectNode counts(InfoHash swarm, AnnounceReply reply) {
        return about(swarm)
                .put("interval", reply.intervalSeconds())
                .put("complete", reply.seeders())
                .put("incomplete", reply.leechers());
    }

    private static ObjectNode about(InfoHash swarm) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("action", "announce")
                .put("info_hash", swarm.bytes().codePoints());
    }

    private static void name(List<PeerAddress> tabs, ArrayNode names) {
        tabs.forEach(tab -> names.add(tab.ip().codePoints()));
    }
}
