package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.random.Zipf;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;

/**
 * RPNP (Carlsson et al., 4.1): a peer that has not begun to play is sent the rarest piece that is not already on its
 * way to another, so that it has something to trade. The origin sees no bitfields, so the rarest is the one that most
 * of its clients lack.
 */
final class RarePieces implements PieceChoice {
    private final long egressLimit;
    private final Zipf zipf;
    private final SeededRandom random;

    RarePieces(Tuning tuning, long egressLimit, SeededRandom random) {
        this.egressLimit = egressLimit;
        this.zipf = new Zipf(tuning.number(Setting.ZIPF_EXPONENT));
        this.random = random;
    }

    @Override
    public int choose(Client client, int asked) {
        Audience audience = client.audience;
        PieceTimes times = audience.title().times();
        if (client.state.standing().hasBegun() || !client.state.candidates().get(asked) || !times.isTimed(asked)) {
            return asked;
        }
        PlayingOrder order = times.playingOrder(times.trackOf(asked));
        BitSet candidates = client.state.candidates();
        BitSet rarest = new BitSet();
        int mostLackers = 0;
        int firstRank = order.size();
        for (int piece = candidates.nextSetBit(0); piece >= 0; piece = candidates.nextSetBit(piece + 1)) {
            if (order.rankOf(piece) == PlayingOrder.UNRANKED) {
                continue;
            }
            firstRank = Math.min(firstRank, order.rankOf(piece));
            if (audience.lackersOf(piece) >= mostLackers && !audience.isBeingSent(piece)) {
                if (audience.lackersOf(piece) > mostLackers) {
                    rarest.clear();
                }
                mostLackers = audience.lackersOf(piece);
                rarest.set(piece);
            }
        }
        if (rarest.isEmpty()) {
            return asked;
        }
        boolean onlyTheOriginHasThem = mostLackers == audience.size();
        boolean canServeEverybody = audience.size() * client.slotRate <= egressLimit;
        int nearest = firstRank;
        return onlyTheOriginHasThem || canServeEverybody
                ? zipf.draw(rarest, piece -> order.rankOf(piece) - nearest, random)
                : rarest.stream()
                        .skip(random.nextInt(rarest.cardinality()))
                        .findFirst()
                        .orElseThrow();
    }
}
