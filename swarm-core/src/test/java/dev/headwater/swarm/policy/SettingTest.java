package dev.headwater.swarm.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SettingTest {
    @ParameterizedTest
    @EnumSource
    void everyDefaultCanBeWrittenAndReadBack(Setting setting) {
        assertThat(setting.parse(setting.format(setting.defaultValue()))).isEqualTo(setting.defaultValue());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cpa-ttl            | 9   | cpa-ttl must be a whole number from 0 to 4, not '9'
            cpa-interval       | 30  | cpa-interval must be a time from 100ms to 3600s, not '30'
            replication-factor | -1  | replication-factor must be greatest, least or a number from 0 to 1, not '-1'
            smpr-threshold     | NaN | smpr-threshold must be a number from 0 to 1000, not 'NaN'
            smpr-tracker-count | yes | smpr-tracker-count must be true or false, not 'yes'
            """)
    void aBadValueIsRefusedWithTheRule(String key, String value, String message) {
        assertThatThrownBy(() -> Tuning.DEFAULTS.with(key, value)).hasMessage(message);
    }

    @Property(seed = "1")
    void anyTextIsReadOrRefused(@ForAll Setting setting, @ForAll long seed) {
        Samples.assertReadsOrRefuses(
                () -> setting.parse(Samples.damaged(Samples.ascii("0.5s"), seed).text()));
    }
}
