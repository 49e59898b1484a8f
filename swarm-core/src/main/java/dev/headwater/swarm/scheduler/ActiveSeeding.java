package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;

/**
 * Active seeding (D'Acunto et al., V-B): in a flash crowd the origin deals out the next few pieces in rounds, each to
 * the same number of peers. Real slots do not end together, so a round is counted in pieces dealt, one for each slot.
 */
final class ActiveSeeding implements PieceChoice {
    private final Tuning tuning;
    private final long egressLimit;

    ActiveSeeding(Tuning tuning, long egressLimit) {
        this.tuning = tuning;
        this.egressLimit = egressLimit;
    }

    /** One track's current round. */
    static final class Round {
        private int firstRank;
        private int dealt;

        private Round(int firstRank) {
            this.firstRank = firstRank;
        }
    }

    @Override
    public int choose(Client client, int asked) {
        Audience audience = client.audience;
        PieceTimes times = audience.title().times();
        BitSet candidates = client.state.candidates();
        if (!audience.isFlashCrowd()) {
            audience.rounds.clear();
            return asked;
        }
        if (!candidates.get(asked) || !times.isTimed(asked)) {
            return asked;
        }
        PlayingOrder order = times.playingOrder(times.trackOf(asked));
        Round round = audience.rounds.computeIfAbsent(
                times.trackOf(asked), track -> new Round(soonestRank(candidates, order)));
        FlashCrowdBounds bounds = new FlashCrowdBounds(
                (int) Math.max(1, Math.round(egressLimit / client.slotRate)),
                tuning.count(Setting.UPLOAD_SLOTS),
                tuning.count(Setting.SUBSTREAMS));
        int width = bounds.newPiecesPerRound(factor(bounds, audience));
        int piece = asked;
        for (int step = width - 1; step >= 0; step--) {
            int rank = round.firstRank + (round.dealt + step) % width;
            piece = rank < order.size() && candidates.get(order.pieceAt(rank)) ? order.pieceAt(rank) : piece;
        }
        if (++round.dealt >= bounds.seederSlots()) {
            round.firstRank += width;
            round.dealt = 0;
            if (round.firstRank >= order.size()) {
                // The crowd has outlasted the title, and dealing starts again where its oldest now stand.
                audience.rounds.remove(times.trackOf(asked));
            }
        }
        return piece;
    }

    private double factor(FlashCrowdBounds bounds, Audience audience) {
        double factor = tuning.number(Setting.REPLICATION_FACTOR);
        if (factor == Setting.LEAST) {
            return bounds.sufficientFactor(audience.size() - audience.newcomers(), audience.newcomers());
        }
        return factor == Setting.GREATEST ? bounds.greatestFactor() : factor;
    }

    private static int soonestRank(BitSet candidates, PlayingOrder order) {
        return candidates.stream()
                .map(order::rankOf)
                .filter(rank -> rank != PlayingOrder.UNRANKED)
                .min()
                .orElse(0);
    }
}
