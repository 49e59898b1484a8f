package dev.headwater.backplane.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.swarm.format.FormatException;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisAddressTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            redis://cache                            | cache:6379
            rediss://user:secret@cache.example:7/2   | cache.example:7
            redis://[::1]:7                          | [::1]:7
            redis://my_cache:7                       | my_cache:7
            redis-sentinel://a:26379,b:26379#primary | primary
            """)
    void theUsualFormsAreRead(String url, String shown) {
        assertThat(RedisAddress.parse(url, null)).hasToString(shown);
        assertThat(RedisAddress.parse(" " + url + "\n", "p@ss/word")).hasToString(shown);
    }

    @Test
    void aSentinelsLoginIsRefusedWhereThereIsNoSentinel() {
        assertThat(catchThrowable(() -> RedisAddress.parse("redis://cache", null, null, "secret")))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("redis-sentinel://")
                .hasMessageNotContaining("secret");
    }

    @Property(seed = "1", tries = 2000)
    void aDamagedUrlIsReadOrRefusedWithoutItsPassword(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder url = new StringBuilder(
                random.nextBoolean()
                        ? "redis://user:secret@cache:6379/0?timeout=1s"
                        : "redis-sentinel://user:secret@a:26379,b:26379/0#primary");
        url.setCharAt(random.nextInt(url.length()), ":/@#?%[ ,=x9".charAt(random.nextInt(12)));

        assertThat(catchThrowable(() -> RedisAddress.parse(url.toString(), random.nextBoolean() ? null : "other")))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown)
                                .isInstanceOf(FormatException.class)
                                .hasMessageNotContaining("secret"));
    }
}
