package dev.headwater.swarm.engine.internal.availability;

import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;

/**
 * The mode switch of SMPR (Uedera and Fujita, IV-C). With many peers (N) for each piece of the title (X), few pieces
 * are missing from the swarm, and flooding queries is not worth its cost. N is only an estimate, so the switch back
 * happens a little below the threshold. Otherwise a peer near the threshold would keep changing mode.
 *
 * <pre>
 * SMALL_NETWORK to LARGE_NETWORK   when N/X reaches the threshold
 * LARGE_NETWORK to SMALL_NETWORK   when N/X falls below threshold * (1 - hysteresis)
 * </pre>
 *
 * <p>In Large_Network mode a peer sends no queries or missing-piece requests, and answers queries with only its own and
 * its neighbours' pieces.
 */
public final class ModeSwitch {
    private final boolean switches;
    private final double threshold;
    private final double hysteresis;
    private final boolean countsWantedPieces;
    private Mode mode;

    /** How a policy sets the mode. */
    public enum Rule {
        ALWAYS_SMALL,
        ALWAYS_LARGE,
        BY_SWARM_SIZE
    }

    public ModeSwitch(Rule rule, Tuning tuning) {
        this.switches = rule == Rule.BY_SWARM_SIZE;
        this.threshold = tuning.number(Setting.SMPR_THRESHOLD);
        this.hysteresis = tuning.number(Setting.SMPR_HYSTERESIS);
        this.countsWantedPieces = tuning.isOn(Setting.SMPR_WANTED_PIECES);
        this.mode = rule == Rule.ALWAYS_LARGE ? Mode.LARGE_NETWORK : Mode.SMALL_NETWORK;
    }

    public void onEstimate(double peers, int titlePieces, int missingPieces) {
        if (switches) {
            double ratio = peers / Math.max(1, countsWantedPieces ? missingPieces : titlePieces);
            double bound = mode == Mode.SMALL_NETWORK ? threshold : threshold * (1 - hysteresis);
            mode = ratio < bound ? Mode.SMALL_NETWORK : Mode.LARGE_NETWORK;
        }
    }

    public Mode current() {
        return mode;
    }
}
