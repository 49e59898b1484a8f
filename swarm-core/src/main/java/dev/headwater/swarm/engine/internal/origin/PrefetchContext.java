package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.availability.ChainAvailability;
import dev.headwater.swarm.engine.internal.availability.LocalPieces;
import dev.headwater.swarm.engine.internal.availability.ModeSwitch;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.picker.PickerContext;
import dev.headwater.swarm.engine.internal.picker.PiecePicker;
import java.util.function.Predicate;

/**
 * The parts of the engine that a {@link Prefetcher} works with.
 *
 * @param picking the parts that a picker reads, since a prefetcher chooses among pieces too
 * @param picker the picker that the policy uses for its neighbours
 * @param isInterested whether a neighbour wants a piece from this peer
 */
public record PrefetchContext(
        PickerContext picking,
        PiecePicker picker,
        LocalPieces local,
        Neighbours neighbours,
        ChainAvailability chain,
        ModeSwitch mode,
        OriginDownloads origin,
        OriginFallback fallback,
        Downlink downlink,
        OriginCapacity originCapacity,
        Predicate<Neighbour> isInterested,
        Outbox outbox) {}
