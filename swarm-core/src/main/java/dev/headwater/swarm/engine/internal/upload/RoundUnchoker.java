package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * BitTorrent's tit-for-tat. In each round, all upload slots but one go to the interested neighbours that sent this peer
 * the most pieces in the last two rounds. The last slot is the optimistic unchoke: it goes to a random neighbour for
 * three rounds, so that a newcomer gets something to trade. Ties are broken at random, so a peer that downloads nothing
 * serves its neighbours in turn.
 */
public final class RoundUnchoker implements Unchoker {
    private static final int OPTIMISTIC_ROUNDS = 3;

    private final int maxSlots;
    private final Neighbours neighbours;
    private final PerNeighbour<Received> received;
    private final @Nullable FlashCrowdGuard guard;
    private final SeededRandom random;
    /** The neighbours that won a slot in this round. */
    private final List<Neighbour> chosen = new ArrayList<>();
    /** The neighbours that lost their slot in this round, and keep it only until their current piece is sent. */
    private final List<Neighbour> outgoing = new ArrayList<>();

    private int round;
    private @Nullable Neighbour optimistic;

    /** How many pieces one neighbour has sent to this peer. */
    private static final class Received {
        private int thisRound;
        private int lastRound;
    }

    public RoundUnchoker(UnchokerContext context) {
        this(context, null);
    }

    private RoundUnchoker(UnchokerContext context, @Nullable FlashCrowdGuard guard) {
        this.maxSlots = context.tuning().count(Setting.UPLOAD_SLOTS);
        this.neighbours = context.neighbours();
        this.received = neighbours.attach(Received::new);
        this.guard = guard;
        this.random = context.random();
    }

    /** The same, except that newcomers get no slot while a {@link FlashCrowdGuard} excludes them. */
    public static Unchoker withFlashCrowdGuard(UnchokerContext context) {
        return new RoundUnchoker(context, new FlashCrowdGuard(context));
    }

    @Override
    public @Nullable Neighbour next(long now, Slots slots) {
        return Unchoker.best(
                neighbours.all(),
                neighbour -> slots.isWaiting(neighbour) && !excludes(neighbour),
                neighbour -> chosen.contains(neighbour) ? Long.MAX_VALUE : recentPiecesFrom(neighbour),
                random);
    }

    @Override
    public boolean mustCompete(long now, Neighbour unchoked, Slots slots) {
        return outgoing.remove(unchoked);
    }

    @Override
    public boolean excludes(Neighbour neighbour) {
        return guard != null && guard.excludes(neighbour);
    }

    @Override
    public void onPieceFrom(Neighbour neighbour) {
        received.of(neighbour).thisRound++;
    }

    @Override
    public void onRechoke(long now, Slots slots) {
        if (guard != null) {
            guard.measure(now);
        }
        chosen.clear();
        for (Neighbour neighbour : neighbours.all()) {
            if (slots.isInterested(neighbour) && !excludes(neighbour)) {
                chosen.add(neighbour);
            }
        }
        if (chosen.size() > maxSlots) {
            keepTheBestAndOneOptimistic();
        }
        round++;
        for (Neighbour neighbour : neighbours.all()) {
            Received pieces = received.of(neighbour);
            pieces.lastRound = pieces.thisRound;
            pieces.thisRound = 0;
        }
        outgoing.clear();
        for (Neighbour holder : slots.unchoked()) {
            if (!chosen.contains(holder)) {
                outgoing.add(holder);
            }
        }
    }

    private void keepTheBestAndOneOptimistic() {
        random.shuffle(chosen);
        chosen.sort(Comparator.comparingLong(neighbour -> -recentPiecesFrom(neighbour)));
        List<Neighbour> others = chosen.subList(maxSlots - 1, chosen.size());
        if (optimistic == null || round % OPTIMISTIC_ROUNDS == 0 || !others.contains(optimistic)) {
            optimistic = others.get(random.nextInt(others.size()));
        }
        others.clear();
        chosen.add(optimistic);
    }

    private long recentPiecesFrom(Neighbour neighbour) {
        Received pieces = received.of(neighbour);
        return (long) pieces.thisRound + pieces.lastRound;
    }
}
