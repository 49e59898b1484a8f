package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class DocsTest {
    @Test
    void theSimulationPageHasEveryKeyWithItsDefaultAndEveryScenarioAndField() throws IOException {
        String page = Files.readString(Path.of("..", "docs", "simulation.md"));

        assertThat(Key.values())
                .allSatisfy(key -> assertThat(page).contains("| `" + key.path() + "` | `" + key.fallback() + "` |"));
        assertThat(Scenarios.BUILT_IN).allSatisfy(name -> assertThat(page).contains("`" + name + "`"));
        assertThat(Metric.values()).allSatisfy(metric -> assertThat(page).contains("`" + metric.field() + "`"));
    }

    @Test
    void thePoliciesPageHasEveryPolicyAndEverySettingWithItsDefault() throws IOException {
        String page = Files.readString(Path.of("..", "docs", "policies.md"));

        assertThat(Policy.values()).allSatisfy(policy -> assertThat(page).contains("`" + policy.label() + "`"));
        assertThat(Setting.values())
                .allSatisfy(setting -> assertThat(page)
                        .contains("| `" + setting.key() + "` | `" + setting.format(Tuning.DEFAULTS.number(setting))
                                + "` |"));
    }

    @Test
    void theSecurityPageHasEveryLimitWithItsDefault() throws IOException {
        String page = Files.readString(Path.of("..", "docs", "security.md"));

        assertThat(Limit.values())
                .allSatisfy(
                        limit -> assertThat(page).contains("| `" + limit.key() + "` | `" + limit.fallback() + "` |"));
    }
}
