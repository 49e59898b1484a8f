package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/**
 * Takes a piece from the origin when the time left is as short as the origin will need for it (Uedera and Fujita,
 * IV-A), plus a margin. The origin serves pieces one after another, so a piece's turn depends on all that are lacking
 * before it, and the one that is shortest of time pulls those forward with it.
 */
final class DeadlineRescue {
    /** Looking further changes nothing unless the origin is slower than the video, and then all is urgent anyway. */
    private static final int PIECES_CONSIDERED = 32;
    /** A paused playhead comes no nearer to a deadline, so a wake-up for one must not be made again at once. */
    private static final long LEAST_WAIT_MILLIS = 50;

    private final Viewing viewing;
    private final OriginDownloads origin;
    private final long marginMillis;
    private final Outbox outbox;

    DeadlineRescue(Viewing viewing, OriginDownloads origin, Tuning tuning, Outbox outbox) {
        this.viewing = viewing;
        this.origin = origin;
        this.marginMillis = tuning.millis(Setting.RESCUE_MARGIN);
        this.outbox = outbox;
    }

    void plan(long now) {
        List<Integer> lacking = soonestLacking();
        int urgent = 0;
        long nextSlack = Long.MAX_VALUE;
        for (int place = 0; place < lacking.size(); place++) {
            long needed = marginMillis + Math.round((place + 1) * origin.millisPerPiece());
            long slack = viewing.timeLeftMillis(lacking.get(place)) - needed;
            urgent = slack <= 0 ? place + 1 : urgent;
            nextSlack = slack <= 0 ? Long.MAX_VALUE : Math.min(nextSlack, slack);
        }
        Reason reason = viewing.playhead().isPlaying() ? Reason.DEADLINE : Reason.STARTUP;
        lacking.subList(0, urgent).forEach(piece -> origin.fetch(now, piece, reason));
        if (urgent < lacking.size()) {
            outbox.wakeAt(now + Math.max(LEAST_WAIT_MILLIS, nextSlack));
        }
    }

    private List<Integer> soonestLacking() {
        List<Integer> lacking = new ArrayList<>();
        BitSet awaited = viewing.awaited();
        awaited.stream().forEach(lacking::add);
        Wants wants = viewing.wants();
        for (int piece = wants.first();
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
