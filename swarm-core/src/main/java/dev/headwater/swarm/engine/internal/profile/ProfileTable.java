package dev.headwater.swarm.engine.internal.profile;

import static dev.headwater.swarm.engine.internal.availability.ModeSwitch.Rule.ALWAYS_LARGE;
import static dev.headwater.swarm.engine.internal.availability.ModeSwitch.Rule.ALWAYS_SMALL;
import static dev.headwater.swarm.engine.internal.availability.ModeSwitch.Rule.BY_SWARM_SIZE;

import dev.headwater.swarm.engine.internal.availability.ModeSwitch;
import dev.headwater.swarm.engine.internal.discovery.PeerDiscovery;
import dev.headwater.swarm.engine.internal.origin.DeadlineFallback;
import dev.headwater.swarm.engine.internal.origin.JustInTimeFallback;
import dev.headwater.swarm.engine.internal.origin.LedgerPrefetcher;
import dev.headwater.swarm.engine.internal.origin.PrefetchContext;
import dev.headwater.swarm.engine.internal.origin.Prefetcher;
import dev.headwater.swarm.engine.internal.origin.SinglePiecePrefetcher;
import dev.headwater.swarm.engine.internal.picker.BitosPicker;
import dev.headwater.swarm.engine.internal.picker.PickerContext;
import dev.headwater.swarm.engine.internal.picker.PiecePicker;
import dev.headwater.swarm.engine.internal.picker.RarestFirstPicker;
import dev.headwater.swarm.engine.internal.picker.SequentialPicker;
import dev.headwater.swarm.engine.internal.picker.SoonAndRarePicker;
import dev.headwater.swarm.engine.internal.picker.UrgentThenZipfPicker;
import dev.headwater.swarm.engine.internal.picker.WindowPicker;
import dev.headwater.swarm.engine.internal.picker.ZipfPicker;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.engine.internal.upload.NeedyFirstUnchoker;
import dev.headwater.swarm.engine.internal.upload.PerPieceUnchoker;
import dev.headwater.swarm.engine.internal.upload.RoundUnchoker;
import dev.headwater.swarm.engine.internal.upload.Unchoker;
import dev.headwater.swarm.engine.internal.upload.UnchokerContext;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.function.Function;

/**
 * Maps each {@link Policy} to its {@link EngineProfile}. No other class of the engine knows which policy it runs. To
 * give a policy another picker, unchoker or prefetcher, change its row in {@link #profile()}.
 */
public final class ProfileTable {
    /** Every piece within the look-ahead is wanted. */
    private static final double ALL_PIECES = 1;

    private static final long SOON_READ_MILLIS = 10_000;

    private final Policy policy;
    private final Tuning tuning;

    private ProfileTable(Policy policy, Tuning tuning) {
        this.policy = policy;
        this.tuning = tuning;
    }

    public static EngineProfile profileOf(Policy policy, Tuning tuning) {
        return new ProfileTable(policy, tuning).profile();
    }

    private EngineProfile profile() {
        double prioritySet = tuning.number(Setting.PRIORITY_SHARE);
        // A picker that never leaves the high-priority set wants nothing beyond it, and so shows no interest there.
        boolean staysInSet = tuning.number(Setting.PRIORITY_CHANCE) == 1 && !tuning.isOn(Setting.PRIORITY_ADAPTS);
        double bitosShare = staysInSet ? prioritySet : ALL_PIECES;
        int twoSegments = 2 * tuning.count(Setting.SEGMENT_PIECES);
        int window = tuning.count(Setting.WINDOW_PIECES);
        return switch (policy) {
            case ORIGIN_ONLY -> backed(SequentialPicker::new, ALL_PIECES, SinglePiecePrefetcher::none, ALWAYS_LARGE);
            case BASS -> backed(RarestFirstPicker::new, ALL_PIECES, SinglePiecePrefetcher::inOrder, ALWAYS_LARGE);
            case SEQUENTIAL -> backed(SequentialPicker::new, prioritySet, SinglePiecePrefetcher::none, ALWAYS_LARGE);
            case BITOS -> backed(BitosPicker::new, bitosShare, SinglePiecePrefetcher::none, ALWAYS_LARGE);
            case MPR -> backed(BitosPicker::new, bitosShare, SinglePiecePrefetcher::missingPieces, ALWAYS_SMALL);
            case SMPR -> backed(BitosPicker::new, bitosShare, SinglePiecePrefetcher::missingPieces, BY_SWARM_SIZE);
            case ZIPF, RPNP -> seeded(ZipfPicker::new, PerPieceUnchoker::new, twoSegments);
            case UP_RPNP -> seeded(UrgentThenZipfPicker::new, PerPieceUnchoker::new, twoSegments);
            case WINDOW -> seeded(WindowPicker::new, RoundUnchoker::new, window);
            case FH_PASSIVE, FH_ACTIVE -> seeded(WindowPicker::new, RoundUnchoker::withFlashCrowdGuard, window);
            case ADAPTIVE -> adaptive();
        };
    }

    /** The origin backs the swarm up, and sends whatever is about to be late. Playback starts with the first piece. */
    private EngineProfile backed(
            Function<PickerContext, PiecePicker> picker,
            double wantedShare,
            Function<PrefetchContext, Prefetcher> prefetcher,
            ModeSwitch.Rule mode) {
        return new EngineProfile(
                picker,
                RoundUnchoker::new,
                DeadlineFallback::new,
                prefetcher,
                policy.usesPeers() ? PeerDiscovery.Strategy.RANDOM_PEERS : PeerDiscovery.Strategy.NONE,
                mode,
                new PlaybackDemand.Rules(wantedShare, PlaybackDemand.LatePieces.DROP_WHEN_TOO_NEAR, SOON_READ_MILLIS),
                StartUpRule.Threshold.firstPiece(),
                policy.originChoosesPieces(),
                /* detectsSlowPeers= */ false,
                /* reportsBuffer= */ false);
    }

    /**
     * The origin is the swarm's seeder. Playback waits for some pieces, and then for a download rate that will last.
     */
    private EngineProfile seeded(
            Function<PickerContext, PiecePicker> picker,
            Function<UnchokerContext, Unchoker> unchoker,
            int firstPieces) {
        return new EngineProfile(
                picker,
                unchoker,
                DeadlineFallback::forReadersOnly,
                SinglePiecePrefetcher::asFromASeeder,
                PeerDiscovery.Strategy.RANDOM_PEERS,
                ALWAYS_LARGE,
                new PlaybackDemand.Rules(ALL_PIECES, PlaybackDemand.LatePieces.KEEP, SOON_READ_MILLIS),
                StartUpRule.Threshold.longTermAverage(firstPieces),
                policy.originChoosesPieces(),
                /* detectsSlowPeers= */ false,
                /* reportsBuffer= */ false);
    }

    /** Six settings each turn off one part of the adaptive policy, which then does that job as SMPR does. */
    private EngineProfile adaptive() {
        boolean needyFirst = tuning.isOn(Setting.NEEDY_FIRST);
        // Neighbours serve a peer that uploads nothing later than the others, so it needs a longer buffer to start.
        double spreads = 1.5 * (tuning.count(Setting.UPLOAD_SLOTS) > 0 ? 1 : NeedyFirstUnchoker.FREELOADER_FACTOR);
        return new EngineProfile(
                tuning.isOn(Setting.SOON_AND_RARE) ? SoonAndRarePicker::new : BitosPicker::withTiesToTheEarliest,
                needyFirst ? NeedyFirstUnchoker::new : RoundUnchoker::new,
                JustInTimeFallback::new,
                tuning.isOn(Setting.LEDGER) ? LedgerPrefetcher::new : SinglePiecePrefetcher::missingPieces,
                tuning.isOn(Setting.NEAR_PEERS)
                        ? PeerDiscovery.Strategy.NEAR_PEERS
                        : PeerDiscovery.Strategy.RANDOM_PEERS,
                BY_SWARM_SIZE,
                // This picker ranges further past the reads than the others, so more of what it fetches is read soon.
                new PlaybackDemand.Rules(ALL_PIECES, PlaybackDemand.LatePieces.DROP_WHEN_LATE, 3 * SOON_READ_MILLIS),
                StartUpRule.Threshold.bufferIfScarce(tuning.isOn(Setting.CAUTIOUS_START) ? spreads : 0),
                policy.originChoosesPieces(),
                /* detectsSlowPeers= */ tuning.isOn(Setting.WATCH_DEADLINES),
                /* reportsBuffer= */ needyFirst);
    }
}
