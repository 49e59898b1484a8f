package dev.headwater.backplane.tokens;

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
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The keys that are in force at one moment. A refusal is a {@link FormatException} that never repeats the token. */
public final class Keyring {
    public static final Keyring EMPTY = new Keyring(List.of());
    /** This also catches an expiry that was given in milliseconds. */
    public static final Duration LONGEST_LIFE = Duration.ofDays(366);

    static final int MAX_TOKEN_LENGTH = 2048;
    static final Duration TICKET_LIFE = Duration.ofMinutes(10);

    private static final String TITLE_CLAIM = "title";
    /** A provider's clock may be ahead. */
    private static final Duration LEEWAY = Duration.ofMinutes(1);

    private final List<TokenKey> keys;

    /** What a genuine token allows. */
    public record Permit(String title, Instant expiresAt) {}

    public Keyring(List<TokenKey> keys) {
        this.keys =
                keys.stream().sorted(Comparator.comparing(TokenKey::createdAt)).toList();
    }

    /** The oldest first. */
    public List<TokenKey> keys() {
        return keys;
    }

    /** With the newest key. */
    public ViewerToken sign(TitleId title, Instant expiresAt) {
        TokenKey key = keys.get(keys.size() - 1);
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(key.id()).build(),
                new JWTClaimsSet.Builder()
                        .claim(TITLE_CLAIM, title.value())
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
        return new Permit(title, expiresAt);
    }

    /** The oldest key signs, since peers have known it longest. They know the next one too by the time that it goes. */
    public TicketGrant grant(Permit permit, InfoHash swarm, PeerId peer, Instant now) {
        long expiresAt = Math.min(
                permit.expiresAt().getEpochSecond(), now.plus(TICKET_LIFE).getEpochSecond());
        Map<String, Bytes> publicKeys = new LinkedHashMap<>();
        keys.forEach(key -> publicKeys.put(key.id(), key.publicKey()));
        return new TicketGrant(keys.get(0).sign(swarm, peer, expiresAt), now.toEpochMilli(), publicKeys);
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
