package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tit-for-tat. Each round, all upload slots but one go to the interested neighbours that gave most in the last two
 * rounds. The last is optimistic: it goes to a random one for three rounds, so that a newcomer gets something to trade.
 * Ties fall by chance, which makes a peer that needs nothing take its neighbours in turn.
 *
 * <p>A viewer cannot wait ten seconds for a round, so a slot that is free or unused is given away at once.
 */
final class Unchoker {
    private static final int OPTIMISTIC_ROUNDS = 3;
    private static final Comparator<Neighbour> MOST_GENEROUS_FIRST =
            Comparator.comparingInt(neighbour -> -(neighbour.piecesThisRound + neighbour.piecesLastRound));

    private final int slots;
    private final long intervalMillis;
    private final Neighbours neighbours;
    private final SeededRandom random;
    private final Outbox outbox;
    private long roundAt;
    private int round;
    private @Nullable Neighbour optimistic;

    Unchoker(Tuning tuning, Neighbours neighbours, SeededRandom random, Outbox outbox, long now) {
        this.slots = tuning.count(Setting.UPLOAD_SLOTS);
        this.intervalMillis = tuning.millis(Setting.RECHOKE_INTERVAL);
        this.neighbours = neighbours;
        this.random = random;
        this.outbox = outbox;
        this.roundAt = now + intervalMillis;
    }

    void onInterest(Neighbour from, boolean interested) {
        from.interested = interested;
        giveAwaySpareSlots();
    }

    void onDelivery(Neighbour from) {
        from.piecesThisRound++;
    }

    void plan(long now) {
        if (neighbours.count() > 0 && slots > 0 && outbox.isDue(roundAt, now)) {
            holdRound();
            roundAt = now + intervalMillis;
            outbox.wakeAt(roundAt);
        }
    }

    private void holdRound() {
        List<Neighbour> ranked = ranked(neighbour -> neighbour.interested);
        if (ranked.size() > slots) {
            List<Neighbour> chosen = new ArrayList<>(ranked.subList(0, slots - 1));
            List<Neighbour> others = ranked.subList(slots - 1, ranked.size());
            if (optimistic == null || round % OPTIMISTIC_ROUNDS == 0 || !others.contains(optimistic)) {
                optimistic = others.get(random.nextInt(others.size()));
            }
            chosen.add(optimistic);
            neighbours.all().stream()
                    .filter(neighbour -> !chosen.contains(neighbour))
                    .forEach(loser -> setChoked(loser, true));
            chosen.forEach(winner -> setChoked(winner, false));
        }
        round++;
        for (Neighbour neighbour : neighbours.all()) {
            neighbour.piecesLastRound = neighbour.piecesThisRound;
            neighbour.piecesThisRound = 0;
        }
    }

    /** To be called whenever a slot may have come free. */
    void giveAwaySpareSlots() {
        int free = slots;
        Deque<Neighbour> unused = new ArrayDeque<>();
        for (Neighbour neighbour : neighbours.all()) {
            free -= neighbour.choked ? 0 : 1;
            if (!neighbour.choked && !neighbour.interested) {
                unused.add(neighbour);
            }
        }
        if (free + unused.size() == 0) {
            return;
        }
        for (Neighbour waiting : ranked(neighbour -> neighbour.choked && neighbour.interested)) {
            if (free > 0) {
                free--;
            } else if (!unused.isEmpty()) {
                setChoked(unused.remove(), true);
            } else {
                return;
            }
            setChoked(waiting, false);
        }
    }

    private List<Neighbour> ranked(Predicate<Neighbour> eligible) {
        List<Neighbour> ranked = new ArrayList<>(neighbours.all());
        ranked.removeIf(eligible.negate());
        random.shuffle(ranked);
        ranked.sort(MOST_GENEROUS_FIRST);
        return ranked;
    }

    private void setChoked(Neighbour neighbour, boolean choked) {
        if (neighbour.choked != choked) {
            neighbour.choked = choked;
            outbox.send(neighbour, choked ? Signal.CHOKE : Signal.UNCHOKE);
        }
    }
}
