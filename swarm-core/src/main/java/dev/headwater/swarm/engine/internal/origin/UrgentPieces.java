package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.playback.PlaybackDemand;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToLongFunction;

/** x */
final class UrgentPieces {
    private static final int PIECES_CONSIDERED = 32;

    private UrgentPieces() {}

    static List<Integer> soonestLacking(PlaybackDemand demand, boolean awaitedOnly) {
        List<Integer> lacking = new ArrayList<>();
        BitSet awaited = demand.awaited();
        awaited.stream().forEach(lacking::add);
        WantedPieces wanted = demand.wanted();
        for (int piece = awaitedOnly ? WantedPieces.NONE : wanted.first();
                piece != WantedPieces.NONE && lacking.size() < PIECES_CONSIDERED;
                piece = wanted.after(piece)) {
            if (!awaited.get(piece)) {
                lacking.add(piece);
            }
        }
        if (!awaited.isEmpty()) {
            lacking.sort(Comparator.comparingLong(demand::timeLeftMillis));
        }
        return lacking;
    }

    static List<Integer> urgentAmong(long now, List<Integer> lacking, IntToLongFunction slackAtPlace, Outbox outbox) {
        int urgent = 0;
        long nextSlack = Long.MAX_VALUE;
        for (int place = 0; place < lacking.size(); place++) {
            long slack = slackAtPlace.applyAsLong(place);
            urgent = slack <= 0 ? place + 1 : urgent;
            nextSlack = slack <= 0 ? Long.MAX_VALUE : Math.min(nextSlack, slack);
        }
        if (urgent < lacking.size()) {
            outbox.wakeAt(now + Math.max(Outbox.MIN_WAIT_MILLIS, nextSlack));
        }
        return lacking.subList(0, urgent);
    }
}
