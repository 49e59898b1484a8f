package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.PieceTimes;
import java.util.function.ToLongFunction;

/**
 * The parts of the engine that an {@link Unchoker} may read.
 *
 * @param currentPieceMillis how long a neighbour takes to send this peer a piece, or {@link Long#MAX_VALUE} if it is
 *     sending none now
 * @param startedAt when the engine was made
 */
public record UnchokerContext(
        Tuning tuning,
        PieceTimes times,
        Neighbours neighbours,
        Availability availability,
        WantedPieces wanted,
        BufferReports buffers,
        ToLongFunction<Neighbour> currentPieceMillis,
        Outbox outbox,
        SeededRandom random,
        long startedAt) {}
