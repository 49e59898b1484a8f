package dev.headwater.swarm.scheduler.internal.seeding;

import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.PlayingOrder;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Active seeding (D'Acunto et al., V-B). In a flash crowd the origin sends the next few pieces in rounds, each piece to
 * the same number of peers. The paper's slots all end together and real ones do not, so a round here ends once as many
 * pieces have been sent as the origin has slots.
 *
 * <p>When it reaches the end of the title, it restarts at the position of the next peer served.
 */
public final class ActiveSeeding implements PieceChooser {
    private final Function<Client, RoundSize> roundSizes;
    /** For each audience in a flash crowd, the current round of each track. */
    private final Map<Audience, Map<Integer, Round>> rounds = new HashMap<>();

    /** A round has one transfer for each of the origin's slots, and these cover a number of consecutive pieces. */
    public record RoundSize(int transfers, int distinctPieces) {}

    /** {@code roundSizes} is asked at each request, since the best size changes as the crowd does. */
    public ActiveSeeding(Function<Client, RoundSize> roundSizes) {
        this.roundSizes = roundSizes;
    }

    @Override
    public int choose(Client client) {
        int requested = client.request().piece();
        Audience audience = client.audience();
        PieceTimes times = audience.title().times();
        BitSet candidates = client.state().candidates();
        if (!audience.isFlashCrowd()) {
            rounds.remove(audience);
            return requested;
        }
        if (!candidates.get(requested) || !times.isTimed(requested)) {
            return requested;
        }
        int track = times.trackOf(requested);
        PlayingOrder order = times.playingOrder(track);
        Map<Integer, Round> byTrack = rounds.computeIfAbsent(audience, key -> new HashMap<>());
        Round round = byTrack.computeIfAbsent(track, key -> new Round(earliestRank(candidates, order)));
        RoundSize size = roundSizes.apply(client);
        int piece = round.nextPieceAmong(candidates, order, size, requested);
        if (++round.transfers >= size.transfers()) {
            round.firstRank += size.distinctPieces();
            round.transfers = 0;
            if (round.firstRank >= order.size()) {
                // The whole track has been sent and the crowd is still there. The next request starts a new pass.
                byTrack.remove(track);
            }
        }
        return piece;
    }

    @Override
    public void onAudienceEnded(Audience audience) {
        rounds.remove(audience);
    }

    private static int earliestRank(BitSet candidates, PlayingOrder order) {
        return candidates.stream()
                .map(order::rankOf)
                .filter(rank -> rank != PlayingOrder.UNRANKED)
                .min()
                .orElse(0);
    }

    private static final class Round {
        private int firstRank;
        private int transfers;

        Round(int firstRank) {
            this.firstRank = firstRank;
        }

        /** Takes the round's pieces in rotation, and skips those that the client does not want. */
        int nextPieceAmong(BitSet candidates, PlayingOrder order, RoundSize size, int otherwise) {
            for (int step = 0; step < size.distinctPieces(); step++) {
                int rank = firstRank + (transfers + step) % size.distinctPieces();
                if (rank < order.size() && candidates.get(order.pieceAt(rank))) {
                    return order.pieceAt(rank);
                }
            }
            return otherwise;
        }
    }
}
