package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.Reason;
import java.util.HashSet;
import java.util.Set;

/** The requests that are out with the origin, and how long it takes over a piece. */
final class OriginDownloads {
    static final int MAX_IN_FLIGHT = 4;

    private static final double FIRST_GUESS_MILLIS = 100;
    private static final double WEIGHT_OF_LATEST = 0.3;

    private final Viewing viewing;
    private final Outbox outbox;
    private final Set<Integer> inFlight = new HashSet<>();
    private final Backoff retries = new Backoff(100, 2_000);
    private double millisPerPiece = FIRST_GUESS_MILLIS;
    private long waitingSince;
    private long restsUntil = Long.MIN_VALUE;

    OriginDownloads(Viewing viewing, Outbox outbox) {
        this.viewing = viewing;
        this.outbox = outbox;
    }

    /** Asks for the piece, unless it is on its way or there is no room for another request just now. */
    void fetch(long now, int piece, Reason reason) {
        if (isFetching(piece) || inFlight.size() >= MAX_IN_FLIGHT || !outbox.isDue(restsUntil, now)) {
            return;
        }
        if (isIdle()) {
            waitingSince = now;
        }
        inFlight.add(piece);
        outbox.add(new Command.AskOrigin(piece, reason, Math.max(0, viewing.timeLeftMillis(piece))));
    }

    /** Requests overlap, so what is measured is the time from one piece to the next. */
    void onDelivery(long now, int piece) {
        if (inFlight.remove(piece)) {
            millisPerPiece += WEIGHT_OF_LATEST * (now - waitingSince - millisPerPiece);
            waitingSince = now;
            retries.reset();
        }
    }

    void onFailure(long now, int piece) {
        if (inFlight.remove(piece) && restsUntil <= now) {
            restsUntil = now + retries.nextWaitMillis();
        }
    }

    boolean isFetching(int piece) {
        return inFlight.contains(piece);
    }

    boolean isIdle() {
        return inFlight.isEmpty();
    }

    double millisPerPiece() {
        return millisPerPiece;
    }
}
