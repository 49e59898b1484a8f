package dev.headwater.swarm.scheduler.internal.seeding;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.random.Zipf;
import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import dev.headwater.swarm.scheduler.internal.egress.EgressSlots;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;

/**
 * Rare pieces to new peers, or RPNP (Carlsson et al., 4.1). A peer that has not begun to play is sent the rarest piece
 * that is not already on its way to another peer, so that it has something to trade. The origin sees no bitfields, so
 * it takes the rarest piece to be the one that most of its clients lack.
 *
 * <p>That is the piece that most clients list as wanted. For titles longer than {@code look-ahead}, this favours
 * positions where viewers cluster.
 */
public final class RarestPieceChooser implements PieceChooser {
    private final long egressLimit;
    private final EgressSlots slots;
    private final Zipf zipf;
    private final SeededRandom random;

    public RarestPieceChooser(Tuning tuning, long egressLimit, EgressSlots slots, SeededRandom random) {
        this.egressLimit = egressLimit;
        this.slots = slots;
        this.zipf = new Zipf(tuning.number(Setting.ZIPF_EXPONENT));
        this.random = random;
    }

    @Override
    public int choose(Client client) {
        int requested = client.request().piece();
        Audience audience = client.audience();
        PieceTimes times = audience.title().times();
        BitSet candidates = client.state().candidates();
        if (client.state().standing().hasBegun() || !candidates.get(requested) || !times.isTimed(requested)) {
            return requested;
        }
        PlayingOrder order = times.playingOrder(times.trackOf(requested));
        BitSet rarest = new BitSet();
        int mostLacking = 0;
        int firstRank = order.size();
        for (int piece = candidates.nextSetBit(0); piece >= 0; piece = candidates.nextSetBit(piece + 1)) {
            if (order.rankOf(piece) == PlayingOrder.UNRANKED) {
                continue;
            }
            firstRank = Math.min(firstRank, order.rankOf(piece));
            if (audience.peersLacking(piece) >= mostLacking && !slots.isSending(audience, piece)) {
                if (audience.peersLacking(piece) > mostLacking) {
                    rarest.clear();
                }
                mostLacking = audience.peersLacking(piece);
                rarest.set(piece);
            }
        }
        if (rarest.isEmpty()) {
            return requested;
        }
        boolean onlyTheOriginHasThem = mostLacking == audience.size();
        boolean canServeEverybody = audience.size() * client.request().slotBytesPerSecond() <= egressLimit;
        int nearestRank = firstRank;
        // In these two cases the tie is broken in favour of early pieces, and otherwise uniformly.
        return onlyTheOriginHasThem || canServeEverybody
                ? zipf.draw(rarest, piece -> order.rankOf(piece) - nearestRank, random)
                : rarest.stream()
                        .skip(random.nextInt(rarest.cardinality()))
                        .findFirst()
                        .orElseThrow();
    }
}
