package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;

/**
 * SMPR (Uedera and Fujita, IV-C): with many peers for each piece, few pieces are missing and the flood is not worth its
 * cost. N is only an estimate, so the way back is a little below the threshold, or a peer near it would flap.
 *
 * <pre>
 * SMALL_NETWORK to LARGE_NETWORK   when N/X reaches the threshold
 * LARGE_NETWORK to SMALL_NETWORK   when N/X falls below threshold * (1 - hysteresis)
 * </pre>
 */
final class ModeSwitch {
    private final boolean switches;
    private final double threshold;
    private final double hysteresis;
    private final boolean countsWantedPieces;
    private Mode mode;

    ModeSwitch(Policy policy, Tuning tuning) {
        this.switches = policy.prefetch() == Policy.Prefetch.MISSING_WHILE_SMALL
                || policy.prefetch() == Policy.Prefetch.BY_LEDGER;
        this.threshold = tuning.number(Setting.SMPR_THRESHOLD);
        this.hysteresis = tuning.number(Setting.SMPR_HYSTERESIS);
        this.countsWantedPieces = tuning.isOn(Setting.SMPR_WANTED_PIECES);
        this.mode = switches || policy.prefetch() == Policy.Prefetch.MISSING ? Mode.SMALL_NETWORK : Mode.LARGE_NETWORK;
    }

    void onEstimate(double peers, int titlePieces, int lackingPieces) {
        if (switches) {
            double ratio = peers / Math.max(1, countsWantedPieces ? lackingPieces : titlePieces);
            double bound = mode == Mode.SMALL_NETWORK ? threshold : threshold * (1 - hysteresis);
            mode = ratio < bound ? Mode.SMALL_NETWORK : Mode.LARGE_NETWORK;
        }
    }

    Mode current() {
        return mode;
    }
}
