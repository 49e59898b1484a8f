package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.scheduler.internal.egress.EgressSlots;
import dev.headwater.swarm.scheduler.internal.ledger.Ledger;
import dev.headwater.swarm.scheduler.internal.queue.QueueOrder;
import dev.headwater.swarm.scheduler.internal.seeding.PieceChooser;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Peers act on what a policy says of the origin, so the origin's profile must do what the policy says. */
class SchedulerProfileTest {
    private static final long LIMIT = 10_000;

    @ParameterizedTest
    @EnumSource
    void theQueueOrderIsTheOneThatThePolicyDeclares(Policy policy) {
        QueueOrder declared = switch (policy.serving()) {
            case FIRST_COME -> QueueOrder.FIRST_COME;
            case BY_CHANCE -> QueueOrder.RANDOM;
            case RARE_TO_NEWCOMERS -> QueueOrder.NEW_PEERS_FIRST;
            case URGENT_THEN_NEWCOMERS -> QueueOrder.LOW_BUFFERS_FIRST;
            case OLDEST, OLDEST_ACTIVELY -> QueueOrder.OLDEST_IN_FLASH_CROWD;
            case BY_NEED -> QueueOrder.MOST_URGENT_FIRST;
        };

        assertThat(SchedulerProfile.of(policy).queueOrder()).isEqualTo(declared);
    }

    @ParameterizedTest
    @EnumSource
    void theOriginChoosesPiecesExactlyWherePeersListAllThatTheyLack(Policy policy) {
        PieceChooser chooser = SchedulerProfile.of(policy).chooser().apply(context(Tuning.DEFAULTS));

        assertThat(!chooser.equals(PieceChooser.AS_REQUESTED)).isEqualTo(policy.originChoosesPieces());
    }

    @ParameterizedTest
    @EnumSource
    void theOriginKeepsALedgerExactlyWherePeersExpectReferrals(Policy policy) {
        for (Tuning tuning : new Tuning[] {Tuning.DEFAULTS, Tuning.DEFAULTS.with(Setting.LEDGER, 0)}) {
            Ledger ledger = SchedulerProfile.of(policy).ledger().apply(context(tuning));

            assertThat(!ledger.equals(Ledger.DISABLED)).isEqualTo(policy.uses(Setting.LEDGER, tuning));
        }
    }

    private static SchedulerProfile.Context context(Tuning tuning) {
        return new SchedulerProfile.Context(tuning, LIMIT, new EgressSlots(LIMIT), new SeededRandom(1));
    }
}
