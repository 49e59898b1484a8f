package dev.headwater.swarm.engine.internal.bandwidth;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DownlinkTest {
    private static final double PLAY_MILLIS = 170;

    private final Downlink downlink = new Downlink();
    private long now;

    @BeforeEach
    void theOriginShowsThatTheLinkCarriesAPieceIn100Millis() {
        downlink.onOriginPieceBegun(0, 0);
        now = 100;
        downlink.onPieceFromOrigin(now, 0);
        downlink.onOriginPieceEnded();
        now = 10_000;
    }

    @Test
    void slowNeighboursAreNoFullLinkAndMoreAreAskedAtOnce() {
        receiveRounds(downloads -> 1_000);

        assertThat(downlink.hasRoom()).isTrue();
        assertThat(limit()).isEqualTo(6);
    }

    @Test
    void aFullLinkKeepsToFewDownloads() {
        receiveRounds(downloads -> 100 * downloads);

        assertThat(downlink.hasRoom()).isFalse();
        assertThat(limit()).isLessThanOrEqualTo(3);
    }

    /** In each round, as many downloads as the limit allows begin and end together. */
    private void receiveRounds(IntUnaryOperator millisFor) {
        for (int round = 0; round < 30; round++) {
            int downloads = limit();
            long beganAt = now;
            now += millisFor.applyAsInt(downloads);
            for (int piece = 0; piece < downloads; piece++) {
                downlink.onPieceFromPeer(now, beganAt);
            }
        }
    }

    private int limit() {
        int downloads = 0;
        while (downlink.admits(downloads, PLAY_MILLIS)) {
            downloads++;
        }
        return downloads;
    }
}
