package dev.headwater.swarm.engine.internal.picker;

import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;

/**
 * BiToS's high-priority set, and p, the chance of picking from it.
 *
 * <p>If p adapts (Vlavianos et al., V-B), each missed deadline moves it. It rises if the peer holds many pieces that
 * play later. It falls if the peer holds few and is being choked, since it then needs rare pieces to trade.
 *
 * <p>A piece that needs the origin counts as a missed deadline. Each step is 0.05, a rise needs a full set in the
 * buffer, and p falls no further than 0.5.
 */
public final class PrioritySet {
    private static final double STEP = 0.05;
    private static final double MIN_ADAPTED_CHANCE = 0.5;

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

    /**
     * Moves p for the deadlines missed since the last call.
     *
     * @param deadlineRequests how many pieces the origin has been asked for at the last moment so far; each counts as a
     *     miss, as does each piece that playback skipped
     */
    public void adapt(int deadlineRequests) {
        int misses = wanted.missedCount() + deadlineRequests;
        if (adapts && misses > missesSeen) {
            double change = STEP * (misses - missesSeen);
            missesSeen = misses;
            if (wanted.heldInWindow() >= wanted.countOf(share)) {
                chance = Math.min(1, chance + change);
            } else if (inFlight.fromPeers().cardinality() <= 1) {
                chance = Math.max(Math.min(chance, MIN_ADAPTED_CHANCE), chance - change);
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
