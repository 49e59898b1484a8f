package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;

/** Asks the origin for pieces that have time to spare. */
interface Prefetcher {
    void plan(long now);

    /** To any request of this peer. */
    default void onAnswer(long now, OriginAnswer answer) {}

    /** One request at a time, for the piece that the rule chooses. */
    static Prefetcher following(PrefetchRule rule, Reason reason, Viewing viewing, OriginDownloads origin) {
        return now -> {
            int piece = origin.isIdle() && origin.mayAsk(now) ? rule.choose(viewing.wants()) : Wants.NONE;
            if (piece != Wants.NONE) {
                origin.fetch(now, piece, reason);
            }
        };
    }
}
