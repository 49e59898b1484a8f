package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * BitTorrent's tit-for-tat. Each round, all upload slots but one go to the interested neighbours that gave most in the
 * last two rounds. The last is optimistic: it goes to a random one for three rounds, so that a newcomer gets something
 * to trade. Ties fall by chance, which makes a peer that needs nothing take its neighbours in turn.
 */
final class RoundUnchoker implements Unchoker {
    private static final int OPTIMISTIC_ROUNDS = 3;

    private final int slots;
    private final Neighbours neighbours;
    private final FlashCrowdGuard guard;
    private final SeededRandom random;
    private final List<Neighbour> chosen = new ArrayList<>();
    private final List<Neighbour> passedOver = new ArrayList<>();
    private int round;
    private @Nullable Neighbour optimistic;

    RoundUnchoker(Tuning tuning, Neighbours neighbours, FlashCrowdGuard guard, SeededRandom random) {
        this.slots = tuning.count(Setting.UPLOAD_SLOTS);
        this.neighbours = neighbours;
        this.guard = guard;
        this.random = random;
    }

    @Override
    public @Nullable Neighbour successor(long now) {
        return Unchoker.best(
                neighbours.all(),
                neighbour -> neighbour.isWaiting() && !bars(neighbour),
                neighbour -> chosen.contains(neighbour) ? Long.MAX_VALUE : generosityOf(neighbour),
                random);
    }

    @Override
    public boolean reopens(long now, Neighbour holder) {
        return passedOver.remove(holder);
    }

    @Override
    public boolean bars(Neighbour neighbour) {
        return guard.bars(neighbour);
    }

    @Override
    public void holdRound(long now) {
        guard.measure(now);
        chosen.clear();
        for (Neighbour neighbour : neighbours.all()) {
            if (neighbour.interested && !bars(neighbour)) {
                chosen.add(neighbour);
            }
        }
        if (chosen.size() > slots) {
            random.shuffle(chosen);
            chosen.sort(Comparator.comparingLong(neighbour -> -generosityOf(neighbour)));
            List<Neighbour> others = chosen.subList(slots - 1, chosen.size());
            if (optimistic == null || round % OPTIMISTIC_ROUNDS == 0 || !others.contains(optimistic)) {
                optimistic = others.get(random.nextInt(others.size()));
            }
            others.clear();
            chosen.add(optimistic);
        }
        round++;
        passedOver.clear();
        for (Neighbour neighbour : neighbours.all()) {
            neighbour.piecesLastRound = neighbour.piecesThisRound;
            neighbour.piecesThisRound = 0;
            if (!neighbour.choked && !chosen.contains(neighbour)) {
                passedOver.add(neighbour);
            }
        }
    }

    private static long generosityOf(Neighbour neighbour) {
        return (long) neighbour.piecesThisRound + neighbour.piecesLastRound;
    }
}
