package dev.headwater.backplane.titles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.EdgeSettings;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class AccessPolicyTest {
    private static final Listing PUBLIC =
            new Listing(new TitleId("trailer"), InfoHash.fromHex("aa".repeat(20)), new UUID(1L << 32, 0));
    private static final Listing PRIVATE =
            new Listing(new TitleId("film"), InfoHash.fromHex("bb".repeat(20)), new UUID(2L << 32, 0), true);

    private final Instant inAnHour = Instant.now().plusSeconds(3600).truncatedTo(ChronoUnit.SECONDS);
    private final Keyring keyring = new Keyring(List.of(TokenKey.generate(Instant.EPOCH)), null);
    private final TitleDirectory titles = new TitleDirectory();
    private final AccessPolicy policy = new AccessPolicy(
            titles,
            new Edge(
                    new EdgeSettings(List.of(), List.of(), Map.of(Limit.ANNOUNCES, 1)),
                    new SimpleMeterRegistry(),
                    () -> 0));

    AccessPolicyTest() {
        titles.replaceAll(List.of(PUBLIC, PRIVATE), keyring);
    }

    @Test
    void aPublicTitleIsGrantedWhateverTheToken() {
        assertThat(policy.check(PUBLIC.id(), null)).isEqualTo(new Access.PublicTitle(PUBLIC));
        assertThat(policy.check(PUBLIC.infoHash(), new ViewerToken("nonsense")))
                .isEqualTo(new Access.PublicTitle(PUBLIC));
    }

    @Test
    void aTitleThatIsNotPublishedIsUnknown() {
        assertThat(policy.check(new TitleId("other"), null))
                .isEqualTo(new Access.UnknownTitle("no title has the id 'other'"));
        assertThat(policy.check(InfoHash.fromHex("cc".repeat(20)), null)).isInstanceOf(Access.UnknownTitle.class);
    }

    @Test
    void aPrivateTitleIsGrantedOnlyWithItsToken() {
        assertThat(policy.check(PRIVATE.id(), null)).isEqualTo(new Access.MissingToken());
        assertThat(policy.check(PRIVATE.infoHash(), keyring.sign(PRIVATE.id(), inAnHour)))
                .isEqualTo(new Access.ValidToken(PRIVATE, new Keyring.Permit("film", inAnHour)));
    }

    @Test
    void anInvalidTokenIsDeniedWithItsFault() {
        assertThat(policy.check(PRIVATE.id(), keyring.sign(PRIVATE.id(), Instant.EPOCH)))
                .isEqualTo(new Access.InvalidToken("the token has expired"));
        assertThat(policy.check(PRIVATE.id(), keyring.sign(PUBLIC.id(), inAnHour)))
                .isEqualTo(new Access.InvalidToken("the token is for another title"));
        assertThat(policy.check(PRIVATE.id(), keyring.sign(PRIVATE.id(), PUBLIC.identity(), inAnHour)))
                .isEqualTo(new Access.InvalidToken("the token is for a deleted title that had the same id"));
    }

    @Test
    void anAddressIsRateLimitedOnceItHasSpentItsBurst() {
        InetAddress client = InetAddress.getLoopbackAddress();
        for (int request = 0; request < 10; request++) {
            assertThat(policy.checkRate(Limit.ANNOUNCES, client)).isEmpty();
        }
        assertThat(policy.checkRate(Limit.ANNOUNCES, client)).contains(new Access.RateLimited());
    }

    @Test
    void theDirectoryThrowsWhatThePolicyDenies() {
        assertThatCode(() -> titles.requireAccess(PUBLIC, null)).doesNotThrowAnyException();
        assertThatThrownBy(() -> titles.requireAccess(PRIVATE, null))
                .isInstanceOf(FormatException.class)
                .hasMessage(new Access.MissingToken().reason());
        assertThatThrownBy(() -> titles.permitFor(PUBLIC, null)).isInstanceOf(FormatException.class);
        assertThat(titles.permitFor(PRIVATE, keyring.sign(PRIVATE.id(), inAnHour))
                        .expiresAt())
                .isEqualTo(inAnHour);
    }
}
