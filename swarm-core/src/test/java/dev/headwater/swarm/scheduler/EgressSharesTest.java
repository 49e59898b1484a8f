package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.title.Timeline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every title plays at 1,000 bytes a second, and the limit is twenty such streams. */
class EgressSharesTest {
    private final ScheduledTitle title = new ScheduledTitle(
            new Timeline(1000, List.of(new Timeline.Track("", List.of(), List.of(new Timeline.Cue(0, 0))))),
            1,
            piece -> 1000);

    @ParameterizedTest
    @CsvSource({"'', 20", "10 10 10 10, 4", "1 2, 17", "2 5000, 9", "5000, 10"})
    void anAudienceGetsWhatTheOthersLeaveAndNeverLessThanAnEqualShare(String otherSizes, int streams) {
        Map<ScheduledTitle, Integer> viewers = new HashMap<>(Map.of(title, 10));
        Stream.of(otherSizes.split(" "))
                .filter(size -> !size.isEmpty())
                .forEach(size -> viewers.put(title.forAnotherAudience(), Integer.parseInt(size)));

        assertThat(new EgressShares(20_000, viewers).streamsFor(title)).isEqualTo(streams);
    }
}
