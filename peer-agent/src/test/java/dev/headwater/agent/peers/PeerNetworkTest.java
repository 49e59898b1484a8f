package dev.headwater.agent.peers;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PeerNetworkTest {

    @ParameterizedTest
    @CsvSource({
        "192.168.1.2, true",
        "2001:db8::1, true",
        "127.0.0.1, false",
        "::1, false",
        "0.0.0.0, false",
        "169.254.0.7, false",
        "fe80::1, false",
        "224.0.0.1, false"
    })
    void aTrackerElsewhereCannotAimAnAgentAtItsOwnMachineOrLink(String address, boolean dialled) {
        assertThat(PeerNetwork.mayDial(NetUtil.createInetAddressFromIpAddressString(address), false))
                .isEqualTo(dialled);
    }
}
