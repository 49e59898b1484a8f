package dev.headwater.backplane.tokens;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyringTest {
    private static final Instant NOW = Instant.ofEpochSecond(2_000_000_000);
    private static final TokenKey OLD = TokenKey.generate(Instant.EPOCH);
    private static final TokenKey NEW = TokenKey.generate(NOW);
    private static final Keyring BOTH = new Keyring(List.of(NEW, OLD), Signatures.Pair.generate());
    private static final String GOOD = "{'title':'film','exp':2000000060}";

    @Test
    void aTokenThatAProviderSignsByItselfIsGoodUntilItsKeyIsRemoved() throws Exception {
        ViewerToken token = signed("{'alg':'HS256','typ':'JWT'}", GOOD);

        assertThat(BOTH.read(token, NOW)).isEqualTo(new Keyring.Permit("film", NOW.plusSeconds(60)));
        assertThatThrownBy(() -> new Keyring(List.of(NEW), null).read(token, NOW))
                .hasMessageContaining("not signed with a key");
        assertThat(new Keyring(List.of(NEW), null)
                        .read(BOTH.sign(new TitleId("film"), NOW.plusSeconds(9)), NOW)
                        .title())
                .isEqualTo("film");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'alg':'none'}            | {'title':'film','exp':2000000060}                  | not a JWT
            {'alg':'ES256'}           | {'title':'film','exp':2000000060}                  | not a JWT
            null                      | {'title':'film','exp':2000000060}                  | not a JWT
            {'alg':'HS256','kid':'x'} | {'title':'film','exp':2000000060}                  | not signed with a key
            {'alg':'HS256'}           | {'title':'film','exp':2000000000}                  | has expired
            {'alg':'HS256'}           | {'title':'film','exp':2000000060000}               | in seconds
            {'alg':'HS256'}           | {'title':'film'}                                   | needs the claims
            {'alg':'HS256'}           | {'title':['film'],'exp':2000000060}                | needs the claims
            {'alg':'HS256'}           | {'title':'film','exp':2000009000,'nbf':2000001000} | not valid yet
            """)
    void anInvalidTokenIsRefusedWithItsCause(String header, String claims, String cause) throws Exception {
        ViewerToken token = signed(header, claims);

        assertThatThrownBy(() -> BOTH.read(token, NOW))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aBoundTokenFollowsItsTitleToNewFilesAndStillFitsAUdpAnnounce() {
        TitleId id = new TitleId("f".repeat(50));
        UUID identity = UUID.randomUUID();
        ViewerToken token = BOTH.sign(id, identity, Instant.now().plusSeconds(60));
        TitleDirectory directory = new TitleDirectory();
        directory.replaceAll(List.of(), BOTH);
        InfoHash otherFiles = InfoHash.fromHex("cd".repeat(20));

        assertThat(directory
                        .permitFor(new Listing(id, otherFiles, UUID.randomUUID(), true, identity), token)
                        .title())
                .isEqualTo(id.value());
        assertThatThrownBy(() ->
                        directory.permitFor(new Listing(id, otherFiles, identity, true, UUID.randomUUID()), token))
                .hasMessageContaining("a deleted title");
        assertThat(token.text()).hasSizeLessThan(230);
    }

    @Property(seed = "1", tries = 500)
    void noChangeToTheSignedPartPasses(
            @ForAll @IntRange(max = 60) int place, @ForAll @Chars({'A', 'e', '.', '=', '-', '\0'}) char other)
            throws Exception {
        StringBuilder text = new StringBuilder(signed("{'alg':'HS256'}", GOOD).text());
        text.setCharAt(place, text.charAt(place) == other ? 'z' : other);

        assertThatThrownBy(() -> BOTH.read(new ViewerToken(text.toString()), NOW))
                .isInstanceOf(FormatException.class);
    }

    @Test
    void aTicketOutlastsNeitherItsTokenNorTenMinutes() {
        Bytes id = Bytes.utf8("x".repeat(20));

        assertThat(Stream.of(60, 9_000)
                        .map(seconds -> BOTH.grant(
                                        new Keyring.Permit("film", NOW.plusSeconds(seconds)),
                                        new InfoHash(id),
                                        new PeerId(id),
                                        id,
                                        NOW)
                                .ticket()))
                .extracting(ticket -> ticket.expiresAt() - NOW.getEpochSecond())
                .containsExactly(60L, 600L);
    }

    /** Signs a token with the older key as a provider might, following RFC 7515 and using no JWT library. */
    private static ViewerToken signed(String header, String claims) throws GeneralSecurityException {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String signed = Stream.of(header, claims)
                .map(json -> base64.encodeToString(json.replace('\'', '"').getBytes(UTF_8)))
                .collect(Collectors.joining("."));
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(OLD.secret().getBytes(UTF_8), "HmacSHA256"));
        return new ViewerToken(signed + "." + base64.encodeToString(mac.doFinal(signed.getBytes(UTF_8))));
    }
}
