package dev.headwater.swarm.engine.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.engine.internal.playback.StartUpRule;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProfileTableTest {
    /** A session holds a player back by the policy's description, and releases it by the engine's rule. */
    @ParameterizedTest
    @EnumSource
    void theEnginesStartUpRuleIsTheOneThatThePolicyDescribes(Policy policy) {
        StartUpRule.Threshold rule =
                ProfileTable.profileOf(policy, Tuning.DEFAULTS).startUp();

        switch (policy.startUp()) {
            case FIRST_PIECE -> assertThat(rule).isEqualTo(StartUpRule.Threshold.firstPiece());
            case BUFFER_IF_SCARCE -> assertThat(rule.spreadsIfScarce()).isPositive();
            case TWO_SEGMENTS, WHOLE_WINDOW -> assertThat(rule.needsRate()).isTrue();
        }
    }
}
