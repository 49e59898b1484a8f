package dev.headwater.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.List;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads a {@link Signal} from its JSON, in which each byte of an id is one code point. */
final class SignalReader {
    /** The key of all that Headwater adds. It carries the format's version, so that a later one can stand beside it. */
    static final String EXTENSION = "hw_v1";

    static final int MAX_MESSAGE_BYTES = 128 << 10;
    static final int MAX_SDP_LENGTH = 16 << 10;

    /** Further offers in one announce are left unused. Stock clients make five. */
    static final int MAX_OFFERS = 10;

    static final int MAX_SCRAPED = 64;

    private static final int MAX_ID_LENGTH = 64;

    private SignalReader() {}

    /** Throws {@link FormatException} with a reason that the peer can be told. */
    static Signal read(JsonNode message) {
        String action = text(message, "action");
        if (action.equals("scrape")) {
            return scrape(message.path("info_hash"));
        }
        if (!action.equals("announce")) {
            throw new FormatException("the action must be announce or scrape");
        }
        InfoHash swarm = new InfoHash(bytes(message, "info_hash"));
        PeerId peer = new PeerId(bytes(message, "peer_id"));
        for (Signal.Kind kind : Signal.Kind.values()) {
            if (message.hasNonNull(kind.label())) {
                return new Signal.Relay(
                        swarm, peer, new PeerId(bytes(message, "to_peer_id")), description(kind, message));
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

    private static Signal join(InfoHash swarm, PeerId peer, JsonNode message) {
        List<Signal.Description> offers = message.path("offers")
                .valueStream()
                .limit(MAX_OFFERS)
                .map(offer -> description(Signal.Kind.OFFER, offer))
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
        // Stock clients send null for "unknown".
        long left = message.path("left").longValue(Long.MAX_VALUE);
        Announce.Event event = Announce.Event.named(message.path("event").stringValue(""));
        return new Signal.Join(
                new Announce(swarm, peer, PeerAddress.TAB_PORT, 0, 0, left, event, wanted, whereabouts),
                offers,
                extension.isObject(),
                key);
    }

    private static Signal scrape(JsonNode hashes) {
        List<JsonNode> named = hashes.isArray() ? hashes.valueStream().toList() : List.of(hashes);
        if (named.isEmpty() || named.size() > MAX_SCRAPED || !named.stream().allMatch(JsonNode::isString)) {
            throw new FormatException("name from 1 to " + MAX_SCRAPED + " swarms in info_hash; they are not listed");
        }
        return new Signal.Scrape(named.stream()
                .map(hash -> new InfoHash(Bytes.fromCodePoints(hash.stringValue())))
                .toList());
    }

    private static Signal.Description description(Signal.Kind kind, JsonNode holder) {
        String offerId = text(holder, "offer_id");
        String sdp = text(holder.path(kind.label()), "sdp");
        if (offerId.length() > MAX_ID_LENGTH || sdp.length() > MAX_SDP_LENGTH) {
            throw new FormatException(
                    "an offer's id may have " + MAX_ID_LENGTH + " characters, and a description " + MAX_SDP_LENGTH);
        }
        return new Signal.Description(kind, offerId, sdp);
    }

    private static Bytes bytes(JsonNode holder, String key) {
        return Bytes.fromCodePoints(text(holder, key));
    }

    private static String text(JsonNode holder, String key) {
        if (!holder.path(key).isString()) {
            throw new FormatException("'" + key + "' must be a string");
        }
        return holder.path(key).stringValue();
    }

    private static int count(JsonNode holder, String key) {
        int count = holder.path(key).intValue(-1);
        if (count < 0) {
            throw new FormatException("'" + key + "' must be a whole number from 0 to " + Integer.MAX_VALUE);
        }
        return count;
    }
}
