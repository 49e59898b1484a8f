package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.policy.Tuning;

/**
 * The parts of the engine that an {@link OriginFallback} works with.
 *
 * @param seed differs from peer to peer
 */
public record FallbackContext(
        Tuning tuning,
        PlaybackDemand demand,
        StartUpRule startUp,
        Availability availability,
        InFlightPieces inFlight,
        Downlink downlink,
        OriginCapacity originCapacity,
        OriginDownloads origin,
        Outbox outbox,
        long seed) {}
