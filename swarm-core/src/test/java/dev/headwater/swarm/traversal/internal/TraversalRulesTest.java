package dev.headwater.swarm.traversal.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.traversal.internal.Candidates.Candidate;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraversalRulesTest {
    private static final int PORT = 6881;
    private static final Candidate LOCAL = new Candidate(at("c0a80102", PORT), true, true);
    private static final Candidate HOME = new Candidate(at("c6120102", PORT), true, false);
    private static final Candidate ELSEWHERE = new Candidate(at("c6120202", PORT), true, false);

    private final NatDetector detector = new NatDetector();

    @Test
    void aLocalCandidateIsTriedFirstFromBehindTheSameRouterAndNeverFromElsewhere() {
        Candidates theirs = new Candidates(List.of(HOME, LOCAL));

        assertThat(theirs.toTryFrom(new Candidates(List.of(HOME)), true)).containsExactly(LOCAL, HOME);
        assertThat(theirs.toTryFrom(new Candidates(List.of(ELSEWHERE, LOCAL)), true))
                .containsExactly(HOME);
        assertThat(theirs.toTryFrom(theirs, false)).isEmpty();
    }

    @Test
    void aPublicAddressCannotPassAsLocalAndPortsCannotBeSprayed() {
        assertThatThrownBy(() -> new Candidate(ELSEWHERE.address(), true, true)).hasMessageContaining("private");
        assertThatThrownBy(() -> new Candidates(Collections.nCopies(9, HOME))).hasMessageContaining("8 candidates");
    }

    @ParameterizedTest
    @CsvSource({"6881, 6881, CONE", "6881, 5, CONE", "4000, 4000, CONE", "4000, 4001, SYMMETRIC"})
    void aPeerSettlesWhatStunCouldNot(int seenByServer, int seenByPeer, Nat nat) {
        detector.onMapped(HOME.address().withPort(seenByServer), PORT);
        assertThat(detector.nat()).isEqualTo(seenByServer == PORT ? Nat.CONE : Nat.UNKNOWN);

        detector.onSeenByPeer(HOME.address().withPort(seenByPeer));
        assertThat(detector.nat()).isEqualTo(nat);
    }

    @Test
    void threeFailedHolesMeanASymmetricRouterUntilTheAddressChanges() {
        detector.onMapped(HOME.address().withPort(4000), PORT);
        detector.onPunchFailed();
        detector.onPunchFailed();
        assertThat(detector.nat()).isEqualTo(Nat.UNKNOWN);
        detector.onPunchFailed();
        detector.onMapped(HOME.address().withPort(4000), PORT);
        assertThat(detector.nat()).isEqualTo(Nat.SYMMETRIC);

        detector.onMapped(ELSEWHERE.address(), PORT);
        assertThat(detector.nat()).isEqualTo(Nat.CONE);
    }

    @ParameterizedTest
    @CsvSource({"true, NO_UDP", "false, UNKNOWN"})
    void silenceIsTheAgentsOwnFaultOnlyIfOthersReachTheServer(boolean isServerReached, Nat nat) {
        detector.onSilence(isServerReached);

        assertThat(detector.nat()).isEqualTo(nat);
    }

    private static PeerAddress at(String ip, int port) {
        return PeerAddress.ofSocket(Bytes.fromHex(ip), port);
    }
}
