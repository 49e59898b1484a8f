package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.bandwidth.DownlinkEstimator;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.policy.Tuning;

/** The parts of the engine that an {@link OriginFallback} works with. */
public record FallbackContext(
        Tuning tuning,
        PlaybackDemand demand,
        StartUpRule startUp,
        InFlightPieces inFlight,
        DownlinkEstimator downlink,
        OriginCapacity originCapacity,
        OriginDownloads origin,
        Outbox outbox) {}
