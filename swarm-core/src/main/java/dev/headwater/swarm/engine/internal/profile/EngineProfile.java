package dev.headwater.swarm.engine.internal.profile;

import dev.headwater.swarm.engine.internal.availability.ModeSwitch;
import dev.headwater.swarm.engine.internal.discovery.PeerDiscovery;
import dev.headwater.swarm.engine.internal.origin.FallbackContext;
import dev.headwater.swarm.engine.internal.origin.OriginFallback;
import dev.headwater.swarm.engine.internal.origin.PrefetchContext;
import dev.headwater.swarm.engine.internal.origin.Prefetcher;
import dev.headwater.swarm.engine.internal.picker.PickerContext;
import dev.headwater.swarm.engine.internal.picker.PiecePicker;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.upload.Unchoker;
import dev.headwater.swarm.engine.internal.upload.UnchokerContext;
import java.util.function.Function;

/**
 * Everything in which one policy's engine differs from another's: the factories of its replaceable parts, and the
 * constants of the others. {@link ProfileTable} has one for each policy.
 *
 * @param picker chooses the piece to request from a neighbour
 * @param unchoker chooses the neighbours to upload to
 * @param fallback requests from the origin the pieces that would otherwise be late
 * @param prefetcher requests from the origin ahead of need
 * @param listsCandidates whether each request to the origin lists all wanted pieces, for the origin to choose from
 * @param detectsSlowPeers whether requests avoid the neighbours that would deliver too late
 * @param reportsBuffer whether the neighbours are told how much this peer has buffered
 */
public record EngineProfile(
        Function<PickerContext, PiecePicker> picker,
        Function<UnchokerContext, Unchoker> unchoker,
        Function<FallbackContext, OriginFallback> fallback,
        Function<PrefetchContext, Prefetcher> prefetcher,
        PeerDiscovery.Strategy discovery,
        ModeSwitch.Rule mode,
        PlaybackDemand.Rules demand,
        StartUpRule.Threshold startUp,
        boolean listsCandidates,
        boolean detectsSlowPeers,
        boolean reportsBuffer) {}
