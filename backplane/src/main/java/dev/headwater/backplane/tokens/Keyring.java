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

/**
 * An immutable set of signing keys, which signs and verifies viewers' tokens and signs peers' tickets. An invalid token
 * causes a {@link FormatException} whose message never repeats the token.
 *
 * <p>Tokens are JWTs signed with a shared secret, because every JWT library has HS256 and it is cheap enough to verify
 * on each request. Tickets are signed with a key pair, because peers must be able to verify them without being able to
 * make them.
 */
public final class Keyring {
    public static final Keyring EMPTY = new Keyring(List.of(), null);
    /**
     * The longest that a token may be valid. The limit also catches an expiry that was given in milliseconds by
     * mistake.
     */
    public static final Duration LONGEST_LIFE = Duration.ofDays(366);

    static final int MAX_TOKEN_LENGTH = 2048;
    static final Duration TICKET_LIFETIME = Duration.ofMinutes(10);

    private static final String TITLE_CLAIM = "title";
    /**
     * The claim that binds a token to a title's identity. Its name and value are short, because a UDP announce has room
     * for only about 230 characters of token.
     */
    private static final String IDENTITY_CLAIM = "hwt";

    private static final int IDENTITY_BYTES = 6;

    /** How far ahead the clock of a provider that signs its own tokens may be. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    private final List<TokenKey> keys;
    private final Signatures.@Nullable Pair ticketKey;

    /**
     * The claims of a verified token.
     *
     * @param identity null if the token is valid for any title with that id, as the tokens that a provider signs are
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

    /** Both kinds of key are absent until a server has started once on the database. */
    public Keyring(List<TokenKey> keys, Signatures.@Nullable Pair ticketKey) {
        this.ticketKey = ticketKey;
        this.keys =
                keys.stream().sorted(Comparator.comparing(TokenKey::createdAt)).toList();
    }

    /** The keys that sign tokens, oldest first. */
    public List<TokenKey> keys() {
        return keys;
    }

    /** Signs a token with the newest key. It is valid for whichever title has that id when the token is used. */
    public ViewerToken sign(TitleId title, Instant expiresAt) {
        return sign(title, null, expiresAt);
    }

    /** Signs a token with the newest key. It is valid only for the title with that identity. */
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

    /** Verifies a token's signature and its times. The caller must check that it is for the right title. */
    public Permit read(ViewerToken token, Instant now) {
        JWTClaimsSet claims = verifiedClaimsOf(token.text());
        if (claims.getExpirationTime() == null || !(claims.getClaim(TITLE_CLAIM) instanceof String title)) {
            throw new FormatException("the token needs the claims 'title' and 'exp'");
        }
        Instant expiresAt = claims.getExpirationTime().toInstant();
        if (!now.isBefore(expiresAt)) {
            throw new FormatException("the token has expired");
        }
        if (expiresAt.isAfter(now.plus(LONGEST_LIFE).plus(CLOCK_SKEW))) {
            throw new FormatException("the token's 'exp' is over a year away; it must be in seconds since 1970");
        }
        if (claims.getNotBeforeTime() != null
                && claims.getNotBeforeTime().toInstant().isAfter(now.plus(CLOCK_SKEW))) {
            throw new FormatException("the token is not valid yet");
        }
        return new Permit(title, expiresAt, Objects.toString(claims.getClaim(IDENTITY_CLAIM), null));
    }

    /** Signs a ticket for a peer. It expires with the token or after ten minutes, whichever is sooner. */
    public TicketGrant grant(Permit permit, InfoHash swarm, PeerId peer, Bytes holderKey, Instant now) {
        if (holderKey.length() > Ticket.MAX_KEY_BYTES) {
            throw new FormatException("a peer's key may have " + Ticket.MAX_KEY_BYTES + " bytes");
        }
        Signatures.Pair pair = requireNonNull(ticketKey);
        String id = pair.publicKey().slice(pair.publicKey().length() - 4, 4).hex();
        long expiresAt = Math.min(
                permit.expiresAt().getEpochSecond(), now.plus(TICKET_LIFETIME).getEpochSecond());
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

    private JWTClaimsSet verifiedClaimsOf(String text) {
        if (text.length() > MAX_TOKEN_LENGTH) {
            throw new FormatException("a token may have " + MAX_TOKEN_LENGTH + " characters");
        }
        try {
            SignedJWT token = SignedJWT.parse(text);
            String keyId = token.getHeader().getKeyID();
            for (TokenKey key : keys) {
                if ((keyId == null || keyId.equals(key.id())) && token.verify(new MACVerifier(key.secret()))) {
                    return token.getJWTClaimsSet();
                }
            }
        } catch (ParseException | JOSEException | RuntimeException e) {
            // The library's exception is left out, because its message may quote the token.
            throw new FormatException("the token is not a JWT that is signed with HS256");
        }
        throw new FormatException("the token is not signed with a key of this server");
    }
}
