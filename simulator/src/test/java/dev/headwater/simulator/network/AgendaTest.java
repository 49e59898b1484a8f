package dev.headwater.simulator.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class AgendaTest {
    @Property(seed = "1")
    void timersRunByTheirMomentAndThenInTheOrderOfSetting(@ForAll long seed) {
        Random random = new Random(seed);
        Agenda agenda = new Agenda();
        List<Integer> ran = new ArrayList<>();
        List<Timer> timers = IntStream.range(0, 100)
                .mapToObj(number -> new Timer(() -> ran.add(number)))
                .toList();
        Map<Integer, Integer> moments = new LinkedHashMap<>();
        for (int step = 0; step < 400; step++) {
            int number = random.nextInt(timers.size());
            moments.remove(number);
            if (random.nextInt(4) == 0) {
                agenda.cancel(timers.get(number));
            } else {
                moments.put(number, random.nextInt(20));
                agenda.set(timers.get(number), moments.get(number));
            }
        }

        while (agenda.nextMoment() != Agenda.NEVER) {
            agenda.runNext();
        }

        assertThat(ran)
                .isEqualTo(moments.keySet().stream()
                        .sorted(Comparator.comparing(moments::get))
                        .toList());
    }
}
