package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.playback.BufferHealth;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;

/**
 * The parts of the engine that a {@link PiecePicker} may read.
 *
 * @param random the engine's only source of chance, which a picker must use so that a seed replays a run
 */
public record PickerContext(
        Tuning tuning,
        PlaybackDemand demand,
        StartUpRule startUp,
        BufferHealth buffer,
        Availability availability,
        InFlightPieces inFlight,
        PrioritySet prioritySet,
        SeededRandom random) {}
