package dev.headwater.backplane.tokens;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.origin.Ticket;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.ByteBuffer;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The keys that are in force at one moment. A refusal is a {@link FormatException} that never repeats the token. */
public final class Keyring {
    public static final Keyring EMPTY = new Keyring(List.of(), null);
    /** This also catches an expiry that was given in milliseconds. */
    public static final Duration LONGEST_LIFE = Duration.ofDays(366);

    static final int MAX_TOKEN_LENGTH = 2048;
    static final Duration TICKET_LIFE = Duration.ofMinutes(10);

    private static final String TITLE_CLAIM = "title";
    /** Its name and its value are short, since a UDP announce has room for about 230 characters of token. */
    private static final String IDENTITY_CLAIM = "hwt";

    private static final int IDENTITY_BYTES = 6;

    /** A provider's clock may be ahead. */
    private static final Duration LEEWAY = Duration.ofMinutes(1);

    private final List<TokenKey> keys;
    private final Signatures.@Nullable Pair ticketKey;

    /**
     * What a genuine token allows.
     *
     * @param identity null if the token holds for any title with that id, as those do that a provider signs
     */
    public record Permit(
            String title, Instant expiresAt, @Nullable String identity) {
        public Permit(String title, Instant expiresAt) {
            this(title, expiresAt, null);
        }

        /** Whether the token was signed for an earlier title with the same id. */
        public boolean isForOtherThan(UUID titleIdentity) {
            return identity != null && !identity.equals(claimOf(titleIdentity));
        }
    }

    /** There are no keys until a server has started once. */
    public Keyring(List<TokenKey> keys, Signatures.@Nullable Pair ticketKey) {
        this.ticketKey = ticketKey;
        this.keys =
                keys.stream().sorted(Comparator.comparing(TokenKey::createdAt)).toList();
    }

    /** The oldest first. */
    public List<TokenKey> keys() {
        return keys;
    }

    /** With the newest key, for whichever title has that id when the token is shown. */
    public ViewerToken sign(TitleId title, Instant expiresAt) {
        return sign(title, null, expiresAt);
    }

    /** With the newest key, for the title with that identity alone. */
    public ViewerToken sign(TitleId title, @Nullable UUID identity, Instant expiresAt) {
        TokenKey key = keys.get(keys.size() - 1);
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(key.id()).build(),
                new JWTClaimsSet.Builder()
                        .claim(TITLE_CLAIM, title.value())
                        .claim(IDENTITY_CLAIM, identity == null ? null : claimOf(identity))
                        .expirationTime(Date.from(expiresAt))
                        .build());
        try {
            token.sign(new MACSigner(key.secret()));
        } catch (JOSEException e) {
            throw new IllegalStateException("the " + key + " cannot sign", e);
        }
        return new ViewerToken(token.serialize());
    }

    public Permit read(ViewerToken token, Instant now) {
        JWTClaimsSet claims = genuineClaimsOf(token.text());
        if (claims.getExpirationTime() == null || !(claims.getClaim(TITLE_CLAIM) instanceof String title)) {
            throw new FormatException("the token needs the claims 'title' and 'exp'");
        }
        Instant expiresAt = claims.getExpirationTime().toInstant();
        if (!now.isBefore(expiresAt)) {
            throw new FormatException("the token has expired");
        }
        if (expiresAt.isAfter(now.plus(LONGEST_LIFE).plus(LEEWAY))) {
            throw new FormatException("the token's 'exp' is over a year away; it must be in seconds since 1970");
        }
        if (claims.getNotBeforeTime() != null
                && claims.getNotBeforeTime().toInstant().isAfter(now.plus(LEEWAY))) {
            throw new FormatException("the token is not valid yet");
        }
        return new Permit(title, expiresAt, Objects.toString(claims.getClaim(IDENTITY_CLAIM), null));
    }

    public TicketGrant grant(Permit permit, InfoHash swarm, PeerId peer, Bytes holderKey, Instant now) {
        if (holderKey.length() > Ticket.MAX_KEY_BYTES) {
            throw new FormatException("a peer's key may have " + Ticket.MAX_KEY_BYTES + " bytes");
        }
        Signatures.Pair pair = requireNonNull(ticketKey);
        String id = pair.publicKey().slice(pair.publicKey().length() - 4, 4).hex();
        long expiresAt = Math.min(
                permit.expiresAt().getEpochSecond(), now.plus(TICKET_LIFE).getEpochSecond());
        Bytes signature = pair.sign(Ticket.claim(swarm, peer, expiresAt, holderKey));
        return new TicketGrant(
                new Ticket(id, expiresAt, signature, holderKey), now.toEpochMilli(), Map.of(id, pair.publicKey()));
    }

    private static String claimOf(UUID identity) {
        byte[] start = ByteBuffer.allocate(Long.BYTES)
                .putLong(identity.getMostSignificantBits())
                .array();
        return Base64.getUrlEncoder().encodeToString(Arrays.copyOf(start, IDENTITY_BYTES));
    }

    private JWTClaimsSet genuineClaimsOf(String text) {
        if (text.length() > MAX_TOKEN_LENGTH) {
            throw new FormatException("a token may have " + MAX_TOKEN_LENGTH + " characters");
        }
        try {
            SignedJWT token = SignedJWT.parse(text);
            String named = token.getHeader().getKeyID();
            for (TokenKey key : keys) {
                if ((named == null || named.equals(key.id())) && token.verify(new MACVerifier(key.secret()))) {
                    return token.getJWTClaimsSet();
                }
            }
        } catch (ParseException | JOSEException | RuntimeException e) {
            // The library's own words may quote the token.
            throw new FormatException("the token is not a JWT that is signed with HS256");
        }
        throw new FormatException("the token is not signed with a key of this server");
    }
}
