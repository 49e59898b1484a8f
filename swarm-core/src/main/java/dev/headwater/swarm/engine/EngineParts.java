package dev.headwater.swarm.engine;

import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.availability.ChainAvailability;
import dev.headwater.swarm.engine.internal.availability.LocalPieces;
import dev.headwater.swarm.engine.internal.availability.ModeSwitch;
import dev.headwater.swarm.engine.internal.availability.SwarmSizeEstimator;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.bandwidth.OriginCapacity;
import dev.headwater.swarm.engine.internal.discovery.PeerDiscovery;
import dev.headwater.swarm.engine.internal.download.PeerDownloads;
import dev.headwater.swarm.engine.internal.download.SlowPeerDetector;
import dev.headwater.swarm.engine.internal.origin.FallbackContext;
import dev.headwater.swarm.engine.internal.origin.OriginDownloads;
import dev.headwater.swarm.engine.internal.origin.OriginFallback;
import dev.headwater.swarm.engine.internal.origin.PeerStateReporter;
import dev.headwater.swarm.engine.internal.origin.PrefetchContext;
import dev.headwater.swarm.engine.internal.origin.Prefetcher;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.picker.PickerContext;
import dev.headwater.swarm.engine.internal.picker.PiecePicker;
import dev.headwater.swarm.engine.internal.picker.PrioritySet;
import dev.headwater.swarm.engine.internal.playback.BufferHealth;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.engine.internal.profile.EngineProfile;
import dev.headwater.swarm.engine.internal.profile.ProfileTable;
import dev.headwater.swarm.engine.internal.upload.BufferReports;
import dev.headwater.swarm.engine.internal.upload.Unchoker;
import dev.headwater.swarm.engine.internal.upload.UnchokerContext;
import dev.headwater.swarm.engine.internal.upload.UploadSlots;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.PieceTimes;
import java.util.BitSet;
import java.util.function.ToLongFunction;

/**
 * The parts of one engine, wired together as the policy's {@link EngineProfile} says. Each part owns its state,
 * including what it knows of each neighbour, and is given only the parts that it reads.
 */
final class EngineParts {
    /** Collects the commands and the next wake-up. */
    final Outbox outbox;
    /** The pieces that this peer holds. */
    final LocalPieces local;
    /** Which pieces the players want, and how soon. */
    final PlaybackDemand demand;
    /** When playback may begin. */
    final StartUpRule startUp;
    /** The open connections. */
    final Neighbours neighbours;
    /** When to announce to the tracker, and whom to dial. */
    final PeerDiscovery discovery;
    /** Which pieces the neighbours hold. */
    final Availability availability;
    /** Which pieces exist beyond the neighbours. */
    final ChainAvailability chain;
    /** The estimate of the number of peers. */
    final SwarmSizeEstimator swarmSize;
    /** Whether the swarm is small enough to search for missing pieces. */
    final ModeSwitch mode;
    /** The pieces that BiToS prefers. */
    final PrioritySet prioritySet;
    /** The requests to neighbours. */
    final PeerDownloads downloads;
    /** Which neighbours are unchoked. */
    final UploadSlots uploads;
    /** The buffer levels that this peer and its neighbours report to each other. */
    final BufferReports buffers;
    /** How fast the downlink is, and how many downloads it has room for. */
    final Downlink downlink;

    /** Whether the origin could carry the whole swarm. */
    final OriginCapacity originCapacity;
    /** The requests to the origin. */
    final OriginDownloads origin;
    /** Which urgent pieces to request from the origin. */
    final OriginFallback fallback;
    /** Which pieces to request from the origin ahead of need. */
    final Prefetcher prefetcher;

    EngineParts(EngineConfig config, BitSet alreadyHeld, long now) {
        Tuning tuning = config.tuning();
        PieceTimes times = config.times();
        EngineProfile profile = ProfileTable.profileOf(config.policy(), tuning);
        SeededRandom random = new SeededRandom(config.seed());
        outbox = new Outbox();

        boolean usesPeers = profile.discovery() != PeerDiscovery.Strategy.NONE;
        neighbours = new Neighbours(config.self(), usesPeers ? tuning.count(Setting.MAX_NEIGHBOURS) : 0);
        local = new LocalPieces(alreadyHeld, tuning.count(Setting.UPLOAD_SLOTS) > 0, neighbours, outbox);
        availability = new Availability(times.pieceCount(), neighbours);
        swarmSize = new SwarmSizeEstimator(tuning);
        mode = new ModeSwitch(profile.mode(), tuning);
        chain = new ChainAvailability(config, local, neighbours, availability, mode, outbox);
        downlink = new Downlink();
        originCapacity = new OriginCapacity(config.originStreams(), neighbours);

        demand = new PlaybackDemand(config, profile.demand(), local.held(), downlink, outbox, now);
        startUp = new StartUpRule(profile.startUp(), demand, originCapacity, outbox, now);
        BufferHealth buffer = new BufferHealth(tuning, local.held(), demand, startUp);
        discovery = new PeerDiscovery(config, profile.discovery(), neighbours, availability, demand, outbox, now);

        WantedPieces wanted = demand.wanted();
        InFlightPieces inFlight = new InFlightPieces();
        prioritySet = new PrioritySet(tuning, wanted, inFlight);
        PickerContext picking =
                new PickerContext(tuning, demand, startUp, buffer, availability, inFlight, prioritySet, random);
        PiecePicker picker = profile.picker().apply(picking);

        PeerStateReporter report =
                new PeerStateReporter(config, profile.listsCandidates(), local, wanted, buffer, inFlight, discovery);
        origin = new OriginDownloads(demand, buffer, report, inFlight, downlink, outbox);
        fallback = profile.fallback().apply(fallbackContext(config, inFlight));

        SlowPeerDetector slowPeers =
                new SlowPeerDetector(profile.detectsSlowPeers(), demand, availability, originCapacity, outbox);
        downloads = new PeerDownloads(times, neighbours, picking, picker, slowPeers, downlink, fallback, outbox);

        buffers = new BufferReports(profile.reportsBuffer(), neighbours, demand, outbox);
        ToLongFunction<Neighbour> pieceMillis = downloads::currentPieceMillis;
        Unchoker unchoker = profile.unchoker()
                .apply(new UnchokerContext(
                        tuning, times, neighbours, availability, wanted, buffers, pieceMillis, outbox, random, now));
        uploads = new UploadSlots(tuning, neighbours, unchoker, outbox, now);
        prefetcher = profile.prefetcher().apply(prefetchContext(picking, picker));
    }

    private FallbackContext fallbackContext(EngineConfig config, InFlightPieces inFlight) {
        return new FallbackContext(
                config.tuning(),
                demand,
                startUp,
                availability,
                inFlight,
                downlink,
                originCapacity,
                origin,
                outbox,
                config.seed());
    }

    private PrefetchContext prefetchContext(PickerContext picking, PiecePicker picker) {
        return new PrefetchContext(
                picking,
                picker,
                local,
                neighbours,
                chain,
                mode,
                origin,
                fallback,
                downlink,
                originCapacity,
                uploads::isInterested,
                outbox);
    }
}
