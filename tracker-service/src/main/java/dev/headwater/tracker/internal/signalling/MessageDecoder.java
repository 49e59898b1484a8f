package dev.headwater.tracker.internal.signalling;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Decodes a {@link SignallingMessage} from JSON. Info hashes and peer ids are strings with one code point for each
 * byte.
 */
final class MessageDecoder {
    /**
     * The JSON key under which all of Headwater's additions to the protocol go. It has a version in its name, so that a
     * later format can be sent beside it.
     */
    static final String EXTENSION = "hw_v1";

    static final int MAX_MESSAGE_BYTES = 128 << 10;
    static final int MAX_SDP_LENGTH = 16 << 10;

    /** Offers beyond this number in one announce are ignored. Stock clients send five. */
    static final int MAX_OFFERS = 10;

    static final int MAX_SCRAPE_HASHES = 64;

    private static final int MAX_ID_LENGTH = 64;

    private MessageDecoder() {}

    /** Throws {@link FormatException} for a malformed message, with a reason that can be sent to the peer. */
    static SignallingMessage read(JsonNode message) {
        String action = text(message, "action");
        if (action.equals("scrape")) {
            return scrape(message.path("info_hash"));
        }
        if (!action.equals("announce")) {
            throw new FormatException("the action must be announce or scrape");
        }
        InfoHash swarm = new InfoHash(bytes(message, "info_hash"));
        PeerId peer = new PeerId(bytes(message, "peer_id"));
        for (SignallingMessage.SdpType type : SignallingMessage.SdpType.values()) {
            if (message.hasNonNull(type.label())) {
                return new SignallingMessage.Relay(
                        swarm, peer, new PeerId(bytes(message, "to_peer_id")), description(type, message));
            }
        }
        return join(swarm, peer, message);
    }

    static JsonNode parse(String text) {
        try {
            return JsonMapper.shared().readTree(text);
        } catch (JacksonException e) {
            throw new FormatException("the message is not JSON", e);
        }
    }

    private static SignallingMessage join(InfoHash swarm, PeerId peer, JsonNode message) {
        List<SignallingMessage.SessionDescription> offers = message.path("offers")
                .valueStream()
                .limit(MAX_OFFERS)
                .map(offer -> description(SignallingMessage.SdpType.OFFER, offer))
                .toList();
        JsonNode extension = message.path(EXTENSION);
        Whereabouts whereabouts = extension.has("track")
                ? new Whereabouts(
                        count(extension, "track"),
                        count(extension, "position"),
                        extension.path("reachable").booleanValue(true))
                : null;
        int wanted = Math.max(offers.size(), extension.isObject() ? count(extension, "want") : 0);
        String key = extension.path("key").stringValue("");
        if (key.length() > MAX_ID_LENGTH) {
            throw new FormatException("a key may have " + MAX_ID_LENGTH + " characters");
        }
        // Stock clients send null while they do not know how much is left. Such a peer counts as a leecher.
        long left = message.path("left").longValue(Long.MAX_VALUE);
        Announce.Event event = Announce.Event.named(message.path("event").stringValue(""));
        return new SignallingMessage.Join(
                Announce.ofTab(swarm, peer, left, event, wanted, whereabouts), offers, extension.isObject(), key);
    }

    private static SignallingMessage scrape(JsonNode hashes) {
        List<JsonNode> requested = hashes.isArray() ? hashes.valueStream().toList() : List.of(hashes);
        if (requested.isEmpty()
                || requested.size() > MAX_SCRAPE_HASHES
                || !requested.stream().allMatch(JsonNode::isString)) {
            throw new FormatException(
                    "name from 1 to " + MAX_SCRAPE_HASHES + " swarms in info_hash; they are not listed");
        }
        return new SignallingMessage.Scrape(requested.stream()
                .map(hash -> new InfoHash(Bytes.fromCodePoints(hash.stringValue())))
                .toList());
    }

    private static SignallingMessage.SessionDescription description(SignallingMessage.SdpType type, JsonNode parent) {
        String offerId = text(parent, "offer_id");
        String sdp = text(parent.path(type.label()), "sdp");
        if (offerId.length() > MAX_ID_LENGTH || sdp.length() > MAX_SDP_LENGTH) {
            throw new FormatException(
                    "an offer's id may have " + MAX_ID_LENGTH + " characters, and a description " + MAX_SDP_LENGTH);
        }
        return new SignallingMessage.SessionDescription(type, offerId, sdp);
    }

    private static Bytes bytes(JsonNode parent, String key) {
        return Bytes.fromCodePoints(text(parent, key));
    }

    private static String text(JsonNode parent, String key) {
        if (!parent.path(key).isString()) {
            throw new FormatException("'" + key + "' must be a string");
        }
        return parent.path(key).stringValue();
    }

    private static int count(JsonNode parent, String key) {
        int count = parent.path(key).intValue(-1);
        if (count < 0) {
            throw new FormatException("'" + key + "' must be a whole number from 0 to " + Integer.MAX_VALUE);
        }
        return count;
    }
}
