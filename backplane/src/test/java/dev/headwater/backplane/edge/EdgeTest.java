package dev.headwater.backplane.edge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.swarm.format.FormatException;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EdgeTest {
    private long nowNanos;
    private final Edge edge = new Edge(
            new EdgeSettings(
                    List.of(Network.parse("10.0.0.0/9")),
                    Network.LOOPBACK,
                    Map.of(Limit.ANNOUNCES, 2, Limit.CONNECTIONS, 1)),
            new SimpleMeterRegistry(),
            () -> nowNanos);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            192.0.2.1  | 192.0.2.9                      | 192.0.2.1
            10.128.0.1 | 192.0.2.9                      | 10.128.0.1
            10.0.0.1   | 192.0.2.8, 192.0.2.9           | 192.0.2.9
            10.0.0.1   | 192.0.2.8, 192.0.2.9, 10.0.0.2 | 192.0.2.9
            10.0.0.1   | 192.0.2.9:5000                 | 192.0.2.9
            10.0.0.1   | [2001:db8::1]:5000             | 2001:db8::1
            10.0.0.1   | 2001:db8::1                    | 2001:db8::1
            10.0.0.1   | 192.0.2.9, localhost           | 10.0.0.1
            10.0.0.1   | ''                             | 10.0.0.1
            """)
    void xForwardedForIsFollowedOnlyThroughTrustedProxies(String socket, String header, String client) {
        assertThat(edge.clientOf(at(socket), List.of(header))).isEqualTo(at(client));
    }

    @Test
    void anAddressMayBurstForTenSecondsAndIsThenHeldToItsRate() {
        assertThat(allowedOf("2001:db8::1")).isEqualTo(20);
        assertThat(allowedOf("2001:db8::2")).as("the same subscriber").isZero();
        assertThat(allowedOf("2001:db8:0:1::1")).isEqualTo(20);
        assertThat(allowedOf("127.0.0.9")).isEqualTo(100);
        assertThat(edge.allows(Limit.PIECES, at("2001:db8::1"))).isTrue();

        nowNanos += 3_000_000_000L;

        assertThat(allowedOf("2001:db8::1")).isEqualTo(6);
    }

    @Test
    void aConnectionThatClosesMakesRoomAndAProxyHasNoLimit() {
        assertThat(Stream.of("192.0.2.1", "192.0.2.1", "10.0.0.1", "10.0.0.1")
                        .map(EdgeTest::at)
                        .map(edge::onOpened))
                .containsExactly(true, false, true, true);

        edge.onClosed(at("192.0.2.1"));
        edge.onClosed(at("192.0.2.1"));

        assertThat(edge.onOpened(at("192.0.2.1"))).isTrue();
    }

    @Property(seed = "1")
    void anyNetworkIsRefusedOrHoldsItsOwnAddress(
            @ForAll @Chars({'0', '1', ':', '.', '/'}) @StringLength(max = 10) String text) {
        Throwable thrown = catchThrowable(() -> assertThat(
                        Network.parse(text).contains(Network.parse(text).address()))
                .isTrue());

        assertThat(Stream.ofNullable(thrown)).allMatch(FormatException.class::isInstance);
    }

    private long allowedOf(String address) {
        return IntStream.range(0, 100)
                .filter(attempt -> edge.allows(Limit.ANNOUNCES, at(address)))
                .count();
    }

    private static InetAddress at(String address) {
        return NetUtil.createInetAddressFromIpAddressString(address);
    }
}
