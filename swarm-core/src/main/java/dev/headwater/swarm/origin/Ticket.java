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
 * A short-lived credential, signed by the origin, which proves that a peer may have a private title. It gives no access
 * at the origin, so peers can safely show it to each other.
 *
 * <p>Tickets are signed with a key pair, and not with a shared secret as viewers' tokens are, because peers must be
 * able to check tickets without being able to make them.
 *
 * <p>An agent's ticket names a key of its own, and not its address, because behind NAT the origin and a neighbour see
 * different addresses. With only a peer id in it, anybody could relay two agents' tickets back and forth for ever.
 *
 * @param key the id of the key that signed it
 * @param expiresAt in seconds since 1970, by the origin's clock
 * @param signature of {@link #claim}, by ECDSA on P-256 with SHA-256, as two numbers of 32 bytes
 * @param holderKey the public key with which an agent proves that the ticket is its own. A tab's is empty, since the
 *     tracker vouches for its peer id
 */
public record Ticket(String key, long expiresAt, Bytes signature, Bytes holderKey) {
    public static final int MAX_KEY_BYTES = 128;

    private static final Pattern FORM = Pattern.compile(
            "v1\\.(\\w{1,32})\\.(\\d{1,12})\\.(\\p{XDigit}{128})\\.(\\p{XDigit}{0," + 2 * MAX_KEY_BYTES + "})");
    private static final String HANDSHAKE_KEY = "hw_ticket_v1";
    private static final String PROOF_KEY = "hw_proof_v1";

    /**
     * A ticket as one agent presents it to another, in an extra BEP 10 handshake that stock clients ignore.
     *
     * @param proof the holder's signature of {@link #claimOnALink}
     */
    public record Shown(Ticket ticket, Bytes proof) {

        public static Optional<Shown> in(WireMessage message) {
            return message instanceof WireMessage.Extended extended && extended.extension() == 0
                    ? Optional.of(Dictionary.decode(extended.payload()))
                            .filter(handshake -> handshake.has(HANDSHAKE_KEY))
                            .map(handshake ->
                                    new Shown(parse(handshake.text(HANDSHAKE_KEY)), handshake.bytes(PROOF_KEY)))
                    : Optional.empty();
        }

        public WireMessage toMessage() {
            return new WireMessage.Extended(
                    0,
                    Dictionary.builder()
                            .put(HANDSHAKE_KEY, ticket.encode())
                            .put(PROOF_KEY, proof)
                            .build()
                            .encode());
        }
    }

    public static Bytes claim(InfoHash swarm, PeerId peer, long expiresAt, Bytes holderKey) {
        return Bytes.utf8("headwater-ticket-v1 " + swarm.bytes().hex() + " "
                + peer.bytes().hex() + " " + expiresAt + " " + holderKey.hex());
    }

    public static Ticket parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new FormatException("that is not a ticket of version 1");
        }
        return new Ticket(
                parts.group(1),
                Long.parseLong(parts.group(2)),
                Bytes.fromHex(parts.group(3)),
                Bytes.fromHex(parts.group(4)));
    }

    /**
     * The text that a holder signs to prove its ticket on one connection. It names the neighbour and says who dialled,
     * so that the neighbour cannot replay the proof to anybody else.
     */
    public Bytes claimOnALink(PeerId neighbour, boolean holderDialled) {
        return Bytes.utf8("headwater-link-v1 " + signature.hex() + (holderDialled ? " dials " : " answers ")
                + neighbour.bytes().hex());
    }

    public String encode() {
        return "v1." + key + "." + expiresAt + "." + signature.hex() + "." + holderKey.hex();
    }
}
