package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;

/**
 * BiToS's high-priority set, and p, the chance of picking from it. Where p adapts (Vlavianos et al., V-B), each missed
 * deadline moves it: up if the peer holds plenty that plays later, and down if it holds little and is being choked, as
 * it then needs rare pieces to trade.
 */
public final class PrioritySet {
    private static final double STEP = 0.05;
    private static final double LEAST_ADAPTED_CHANCE = 0.5;

    private final WantedPieces wanted;
    private final InFlightPieces inFlight;
    private final double share;
    private final boolean adapts;
    private double chance;
    private int missesSeen;

    public PrioritySet(Tuning tuning, WantedPieces wanted, InFlightPieces inFlight) {
        this.wanted = wanted;
        this.inFlight = inFlight;
        this.share = tuning.number(Setting.PRIORITY_SHARE);
        this.adapts = tuning.isOn(Setting.PRIORITY_ADAPTS);
        this.chance = tuning.number(Setting.PRIORITY_CHANCE);
    }

    /** {@code misses} counts from the start: the pieces given up, and those that the origin had to rescue. */
    public void adapt(int deadlineRequests) {
        int misses = wanted.missedCount() + deadlineRequests;
        if (adapts && misses > missesSeen) {
            double change = STEP * (misses - missesSeen);
            missesSeen = misses;
            if (wanted.heldInSpan() >= wanted.countOf(share)) {
                chance = Math.min(1, chance + change);
            } else if (inFlight.fromPeers().cardinality() <= 1) {
                chance = Math.max(Math.min(chance, LEAST_ADAPTED_CHANCE), chance - change);
            }
        }
    }

    double chance() {
        return chance;
    }

    /** The first rank in playing order that lies outside the set. */
    int endRank() {
        return wanted.rankAfterWanted(wanted.countOf(share));
    }
}
