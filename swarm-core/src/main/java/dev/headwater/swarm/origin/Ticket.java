package dev.headwater.swarm.origin;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.WireMessage;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The origin's word that a peer may have a private title for a while. It is of no use at the origin, so peers can show
 * it to each other. The shells sign and check it.
 *
 * @param key the id of the key that signed it
 * @param expiresAt in seconds since 1970, by the origin's clock
 * @param signature of {@link #claim}, by ECDSA on P-256 with SHA-256, as two numbers of 32 bytes
 */
public record Ticket(String key, long expiresAt, Bytes signature) {
    public static final String ALGORITHM = "SHA256withECDSAinP1363Format";

    private static final Pattern FORM = Pattern.compile("v1\\.(\\w{1,32})\\.(\\d{1,12})\\.(\\p{XDigit}{128})");
    private static final String HANDSHAKE_KEY = "hw_ticket_v1";

    public static Bytes claim(InfoHash swarm, PeerId peer, long expiresAt) {
        return Bytes.utf8("headwater-ticket-v1 " + swarm.bytes().hex() + " "
                + peer.bytes().hex() + " " + expiresAt);
    }

    public static Ticket parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new FormatException("that is not a ticket of version 1");
        }
        return new Ticket(parts.group(1), Long.parseLong(parts.group(2)), Bytes.fromHex(parts.group(3)));
    }

    /** Between agents it travels in a BEP 10 handshake of its own, which a stock client passes over. */
    public static Optional<Ticket> shownIn(WireMessage message) {
        return message instanceof WireMessage.Extended extended && extended.extension() == 0
                ? Optional.of(Dictionary.decode(extended.payload()))
                        .filter(handshake -> handshake.has(HANDSHAKE_KEY))
                        .map(handshake -> parse(handshake.text(HANDSHAKE_KEY)))
                : Optional.empty();
    }

    public WireMessage toMessage() {
        return new WireMessage.Extended(
                0, Dictionary.builder().put(HANDSHAKE_KEY, encode()).build().encode());
    }

    public String encode() {
        return "v1." + key + "." + expiresAt + "." + signature.hex();
    }
}
