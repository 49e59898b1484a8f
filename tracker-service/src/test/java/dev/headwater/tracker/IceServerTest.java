package dev.headwater.tracker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.NotEmpty;
import org.junit.jupiter.api.Test;

class IceServerTest {
    @Test
    void readsStunAndTurnUrls() {
        assertThat(IceServer.parse(" stun:[2001:db8::1]:3478 "))
                .isEqualTo(new IceServer("stun:[2001:db8::1]:3478", "", ""));
        assertThat(IceServer.parse("turns:ann:s3:c@ret@relay.example:443?transport=tcp"))
                .isEqualTo(new IceServer("turns:relay.example:443?transport=tcp", "ann", "s3:c@ret"));
    }

    @Test
    void refusesWhatABrowserWouldWithoutRepeatingTheSecret() {
        assertThat(List.of(
                        "relay.example",
                        "stun://relay.example",
                        "stun:a:hush@relay.example",
                        "turn:relay.example",
                        "turn:a:hush@relay.example:70000",
                        "stun:relay.example?transport=tcp"))
                .allSatisfy(text -> assertThatThrownBy(() -> IceServer.parse(text))
                        .isInstanceOf(FormatException.class)
                        .hasMessageNotContaining("hush"));
    }

    @Property(seed = "1")
    void anyUserAndSecretSurviveEscaping(@ForAll @NotEmpty String user, @ForAll @NotEmpty String secret) {
        IceServer server = IceServer.parse("turn:" + PercentEncoding.encode(Bytes.utf8(user)) + ":"
                + PercentEncoding.encode(Bytes.utf8(secret)) + "@relay.example");
        assertThat(server)
                .isEqualTo(new IceServer(
                        "turn:relay.example",
                        Bytes.utf8(user).text(),
                        Bytes.utf8(secret).text()))
                .hasToString("turn:relay.example");
    }
}
