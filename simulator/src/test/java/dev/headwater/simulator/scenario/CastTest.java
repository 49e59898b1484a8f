package dev.headwater.simulator.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.swarm.random.SeededRandom;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CastTest {
    @Test
    void theBuiltInScenariosHaveThePapersFigures() {
        assertThat(Scenarios.builtIn("premiere").build().title().pieces()).isEqualTo(600);
        assertThat(Scenarios.builtIn("steady").build().title().pieces()).isEqualTo(500);
        assertThat(cast("steady").stream().filter(Cast.Viewer::measured)).hasSize(4500);
        assertThat(cast("freeloaders").stream()
                        .filter(viewer -> viewer.group().link().upload() == 0))
                .hasSize(300);
    }

    @Test
    void arrivalsComeAtThePapersRates() {
        assertThat(meanOverSeeds("steady", viewers -> viewers.get(5999).arrivalSeconds() / 1000))
                .as("title lengths until the last arrival, at 100 arrivals in each")
                .isCloseTo(60, within(2.5));
        assertThat(shareWithin("decay", 1000)).isCloseTo(1 - Math.exp(-0.5), within(0.06));
        assertThat(shareWithin("flashcrowd-low", 300)).isCloseTo(0.632, within(0.04));
        assertThat(shareWithin("flashcrowd-medium", 150)).isCloseTo(0.632, within(0.04));
        assertThat(shareWithin("flashcrowd-high", 0)).isOne();
    }

    private static double shareWithin(String scenario, double seconds) {
        return meanOverSeeds(
                scenario,
                viewers -> viewers.stream()
                        .mapToInt(viewer -> viewer.arrivalSeconds() <= seconds ? 1 : 0)
                        .average()
                        .orElseThrow());
    }

    /**
     * One audience misses the tolerances about once in thirty. The mean of eight is many standard errors inside them.
     */
    private static double meanOverSeeds(String name, ToDoubleFunction<List<Cast.Viewer>> figure) {
        Scenario scenario = Scenarios.builtIn(name).build();
        return LongStream.rangeClosed(1, 8)
                .mapToDouble(seed -> figure.applyAsDouble(Cast.draw(scenario, new SeededRandom(seed))))
                .average()
                .orElseThrow();
    }

    private static List<Cast.Viewer> cast(String scenario) {
        return Cast.draw(Scenarios.builtIn(scenario).build(), new SeededRandom(1));
    }
}
