package dev.headwater.server.qos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.server.MemoryFiles;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TallyTest {
    private static final TitleId FILM = new TitleId("film");

    @Property(seed = "1")
    void aTallySurvivesEncodingAndADamagedOneIsReadOrRefused(@ForAll long seed) {
        Tally tally = tally(new Random(seed).nextInt(1000));
        byte[] sent = tally.toDictionary().encode().toArray();

        assertThat(Tally.from(Dictionary.decode(Bytes.adopt(sent)))).isEqualTo(tally);
        assertThat(catchThrowable(
                        () -> Tally.from(Dictionary.decode(Bytes.adopt(MemoryFiles.damaged(sent, sent.length, seed))))))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown).isInstanceOf(FormatException.class));
    }

    @Test
    void theTalliesOfSeveralServersAddUp() {
        Tally all = tally(1).plus(tally(10)).plus(tally(4));

        assertThat(all.allViewers()).isEqualTo(15 * ViewerKind.values().length);
        assertThat(all.titles()).isEqualTo(tally(15).titles());
        assertThat(all.medianStartupMillis()).hasValue(4);
        assertThat(all.originBytes()).isEqualTo(15);
    }

    private static Tally tally(int amount) {
        Figures figures = Figures.of(figure -> amount * (figure.ordinal() + 1L));
        return new Tally(
                Stream.of(ViewerKind.values()).collect(Collectors.toMap(kind -> kind, kind -> amount)),
                Map.of(FILM, new Tally.Audience(amount, figures)),
                List.of((long) amount),
                amount,
                figures);
    }
}
