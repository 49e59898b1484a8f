package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The origin's answer to a request for a ticket: the ticket, and what the peer needs to verify other peers' tickets.
 *
 * @param nowMillis the origin's clock, since a peer's own may be wrong
 * @param keys the public keys by their ids, as X.509 SubjectPublicKeyInfo
 */
public record TicketGrant(Ticket ticket, long nowMillis, Map<String, Bytes> keys) {
    public static final String PREFIX = "/swarm/v1/tickets/";

    public static String targetFor(TitleId title, PeerId peer, Bytes holderKey) {
        return PREFIX + title + "?peer=" + peer.bytes().hex() + "&key=" + holderKey.hex();
    }

    /** Reads a grant. It is form-encoded, so that a browser can read it with no library. */
    public static TicketGrant parse(String text) {
        RequestTarget form = new RequestTarget("", text);
        Map<String, Bytes> keys = new LinkedHashMap<>();
        for (Bytes key : form.values("key")) {
            String[] parts = key.text().split("\\.", 2);
            keys.put(parts[0], Bytes.fromHex(parts[parts.length - 1]));
        }
        return new TicketGrant(Ticket.parse(form.required("ticket").text()), form.requiredNumber("now"), keys);
    }

    public String encode() {
        StringBuilder form = new StringBuilder("ticket=" + ticket.encode() + "&now=" + nowMillis);
        keys.forEach((id, key) -> form.append("&key=").append(id).append('.').append(key.hex()));
        return form.toString();
    }
}
