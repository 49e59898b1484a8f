package dev.headwater.swarm.engine.internal.bandwidth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UplinkTest {
    private final Neighbours neighbours = new Neighbours(Samples.peerId(1), 4);
    private final Uplink uplink = new Uplink(neighbours);

    @ParameterizedTest
    @CsvSource({"near neighbours, 10, 10, 0", "distant ones, 100, 110, 3", "distant ones behind a queue, 100, 200, 1"})
    void uploadsAreAddedForLongRoundTripsWhileNothingIsQueued(String which, long least, long usual, int extra) {
        Neighbour neighbour = neighbours.newcomer(0, 1, Samples.peerId(2), Samples.address(2), true);
        neighbours.add(neighbour);

        uplink.onRoundTrip(neighbour, least, 170);
        for (int sample = 0; sample < 40; sample++) {
            uplink.onRoundTrip(neighbour, usual, 170);
        }

        assertThat(uplink.extraUploads()).as(which).isEqualTo(extra);
    }
}
