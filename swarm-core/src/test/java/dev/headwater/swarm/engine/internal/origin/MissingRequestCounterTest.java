package dev.headwater.swarm.engine.internal.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.Reason;
import java.util.List;
import org.junit.jupiter.api.Test;

class MissingRequestCounterTest {

    @Test
    void onlyMissingPieceRequestsAndTheirAnswersCount() {
        MissingRequestCounter tally = new MissingRequestCounter();

        for (OriginAnswer answer : List.of(
                new OriginAnswer.Piece(9),
                new OriginAnswer.Wait(1),
                new OriginAnswer.Referral(List.of(), 1),
                new OriginAnswer.Referral(List.of(), 1))) {
            tally.onAsked(3, Reason.MISSING);
            tally.onAnswer(3, answer);
        }
        tally.onAsked(3, Reason.MISSING);
        tally.onAsked(3, Reason.DEADLINE);
        tally.onAnswer(3, new OriginAnswer.Piece(3));

        assertThat(tally.counts()).isEqualTo(new EngineStatus.MissingRequests(5, 1, 2, 1));
    }
}
