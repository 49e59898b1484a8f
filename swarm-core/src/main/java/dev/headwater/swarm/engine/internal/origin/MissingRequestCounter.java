package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import java.util.BitSet;

/** Counts the missing-piece requests, and the origin's answers to them by kind. */
final class MissingRequestCounter {

    private final BitSet unanswered = new BitSet();
    private long requests;
    private long pieces;
    private long referrals;
    private long waits;

    void onAsked(int piece, Reason reason) {
        unanswered.set(piece, reason == Reason.MISSING);
        requests += reason == Reason.MISSING ? 1 : 0;
    }

    void onAnswer(int asked, OriginAnswer answer) {
        if (unanswered.get(asked)) {
            unanswered.clear(asked);
            pieces += answer instanceof OriginAnswer.Piece ? 1 : 0;
            referrals += answer instanceof OriginAnswer.Referral ? 1 : 0;
            waits += answer instanceof OriginAnswer.Wait ? 1 : 0;
        }
    }

    EngineStatus.MissingRequests counts() {
        return new EngineStatus.MissingRequests(requests, pieces, referrals, waits);
    }
}
