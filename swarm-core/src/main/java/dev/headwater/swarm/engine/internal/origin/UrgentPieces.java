package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToLongFunction;

/** Finds the missing pieces that cannot wait any longer for a neighbour. */
final class UrgentPieces {
    /** Looking further ahead changes nothing unless the origin is slower than the video, and then all is urgent. */
    private static final int PIECES_CONSIDERED = 32;

    private UrgentPieces() {}

    /** The pieces that readers wait for and, unless {@code awaitedOnly}, the first few wanted ones, by deadline. */
    static List<Integer> soonestMissing(PlaybackDemand demand, boolean awaitedOnly) {
        List<Integer> missing = new ArrayList<>();
        BitSet awaited = demand.awaited();
        awaited.stream().forEach(missing::add);
        WantedPieces wanted = demand.wanted();
        for (int piece = awaitedOnly ? WantedPieces.NONE : wanted.first();
                piece != WantedPieces.NONE && missing.size() < PIECES_CONSIDERED;
                piece = wanted.after(piece)) {
            if (!awaited.get(piece)) {
                missing.add(piece);
            }
        }
        if (!awaited.isEmpty()) {
            missing.sort(Comparator.comparingLong(demand::timeLeftMillis));
        }
        return missing;
    }

    /**
     * The pieces up to and including the last one that has no slack left. The origin sends pieces one after another, so
     * a piece that is short of time makes all those before it urgent too. The engine is woken when the next piece runs
     * out of slack.
     *
     * @param slackAtPlace how much longer the piece at each place in the list could wait, in milliseconds
     */
    static List<Integer> urgentAmong(long now, List<Integer> missing, IntToLongFunction slackAtPlace, Outbox outbox) {
        int urgent = 0;
        long nextSlack = Long.MAX_VALUE;
        for (int place = 0; place < missing.size(); place++) {
            long slack = slackAtPlace.applyAsLong(place);
            urgent = slack <= 0 ? place + 1 : urgent;
            nextSlack = slack <= 0 ? Long.MAX_VALUE : Math.min(nextSlack, slack);
        }
        if (urgent < missing.size()) {
            outbox.wakeAt(now + Math.max(Outbox.MIN_WAIT_MILLIS, nextSlack));
        }
        return missing.subList(0, urgent);
    }
}
