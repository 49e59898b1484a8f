package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Setting;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * Takes a piece from the origin when the time left is as short as the origin will need for it (Uedera and Fujita,
 * IV-A), plus a margin. The origin serves pieces one after another, so a piece's turn depends on all that are lacking
 * before it, and the one that is shortest of time pulls those forward with it.
 *
 * <p>Where the origin is a seeder, the papers have no rescue. It is kept there only for what a real player waits for.
 */
final class DeadlineRescue implements Rescue {
    /** Looking further changes nothing unless the origin is slower than the video, and then all is urgent anyway. */
    private static final int PIECES_CONSIDERED = 32;

    private final Viewing viewing;
    private final OriginDownloads origin;
    private final long marginMillis;
    private final boolean awaitedOnly;
    private final Outbox outbox;

    DeadlineRescue(Viewing viewing, OriginDownloads origin, EngineConfig config, Outbox outbox) {
        this.viewing = viewing;
        this.origin = origin;
        this.marginMillis = config.tuning().millis(Setting.RESCUE_MARGIN);
        this.awaitedOnly = config.policy().originIsSeeder();
        this.outbox = outbox;
    }

    @Override
    public void plan(long now) {
        if ((awaitedOnly && viewing.awaited().isEmpty()) || !origin.mayAsk(now)) {
            return;
        }
        List<Integer> lacking = soonestLacking(viewing, awaitedOnly);
        IntToLongFunction slack =
                place -> viewing.timeLeftMillis(lacking.get(place)) - marginMillis - origin.expectedMillis(place + 1);
        Reason reason = viewing.playhead().isPlaying() ? Reason.DEADLINE : Reason.STARTUP;
        urgentAmong(now, lacking, slack, outbox).forEach(piece -> origin.fetch(now, piece, reason));
    }

    /** Those up to the last that has no slack left at its place. The engine is woken when the next one runs out. */
    static List<Integer> urgentAmong(long now, List<Integer> lacking, IntToLongFunction slackAtPlace, Outbox outbox) {
        int urgent = 0;
        long nextSlack = Long.MAX_VALUE;
        for (int place = 0; place < lacking.size(); place++) {
            long slack = slackAtPlace.applyAsLong(place);
            urgent = slack <= 0 ? place + 1 : urgent;
            nextSlack = slack <= 0 ? Long.MAX_VALUE : Math.min(nextSlack, slack);
        }
        if (urgent < lacking.size()) {
            outbox.wakeAt(now + Math.max(Outbox.LEAST_WAIT_MILLIS, nextSlack));
        }
        return lacking.subList(0, urgent);
    }

    @Override
    public void serveReaders(long now) {
        viewing.awaited().stream().forEach(piece -> origin.fetch(now, piece, Reason.READER));
    }

    @Override
    public boolean leavesRoom(long now) {
        return awaitedOnly || origin.leavesRoomForAnother(now);
    }

    /** What readers wait for and, unless that is all that counts, the first few wants; the soonest first. */
    static List<Integer> soonestLacking(Viewing viewing, boolean awaitedOnly) {
        List<Integer> lacking = new ArrayList<>();
        BitSet awaited = viewing.awaited();
        awaited.stream().forEach(lacking::add);
        Wants wants = viewing.wants();
        for (int piece = awaitedOnly ? Wants.NONE : wants.first();
                piece != Wants.NONE && lacking.size() < PIECES_CONSIDERED;
                piece = wants.after(piece)) {
            if (!awaited.get(piece)) {
                lacking.add(piece);
            }
        }
        if (!awaited.isEmpty()) {
            lacking.sort(Comparator.comparingLong(viewing::timeLeftMillis));
        }
        return lacking;
    }
}
