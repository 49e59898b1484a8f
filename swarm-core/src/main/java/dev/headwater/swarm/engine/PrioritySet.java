package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;

/**
 * BiToS's high-priority set, and p, the chance of picking from it. Where p adapts (Vlavianos et al., V-B), each missed
 * deadline moves it: up if the peer holds plenty that plays later, and down if it holds little and is being choked, as
 * it then needs rare pieces to trade.
 */
final class PrioritySet {
    private static final double STEP = 0.05;
    private static final double LEAST_ADAPTED_CHANCE = 0.5;

    private final double share;
    private final boolean adapts;
    private double chance;
    private int missesSeen;

    PrioritySet(Tuning tuning) {
        this.share = tuning.number(Setting.PRIORITY_SHARE);
        this.adapts = tuning.isOn(Setting.PRIORITY_ADAPTS);
        this.chance = tuning.number(Setting.PRIORITY_CHANCE);
    }

    /** A policy that picks from the set alone wants nothing beyond it, and so shows no interest in it either. */
    static double wantedShare(Policy policy, Tuning tuning) {
        boolean always = tuning.number(Setting.PRIORITY_CHANCE) == 1 && !tuning.isOn(Setting.PRIORITY_ADAPTS);
        boolean setAlone =
                policy.picking() == Policy.Picking.IN_ORDER || (policy.picking() == Policy.Picking.BITOS && always);
        return setAlone ? tuning.number(Setting.PRIORITY_SHARE) : 1;
    }

    /** {@code misses} counts from the start: the pieces given up, and those that the origin had to rescue. */
    void adapt(int misses, Wants wants, Claims claims) {
        if (adapts && misses > missesSeen) {
            double change = STEP * (misses - missesSeen);
            missesSeen = misses;
            if (wants.heldInSpan() >= wants.countOf(share)) {
                chance = Math.min(1, chance + change);
            } else if (claims.withPeers.cardinality() <= 1) {
                chance = Math.max(Math.min(chance, LEAST_ADAPTED_CHANCE), chance - change);
            }
        }
    }

    double chance() {
        return chance;
    }

    /** The first rank in playing order that lies outside the set. */
    int endRank(Wants wants) {
        return wants.rankAfterWanted(wants.countOf(share));
    }
}
