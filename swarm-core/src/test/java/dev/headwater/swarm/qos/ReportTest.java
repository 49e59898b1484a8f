package dev.headwater.swarm.qos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.title.TitleId;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {

    private static final String LEAST = "viewing=" + "0f".repeat(16) + "&title=film&kind=tab";

    @Property(seed = "1")
    void whatIsWrittenIsReadBackAndFitsTheLimit(@ForAll long seed) {
        Report report = anyReport(seed);

        assertThat(Report.parse(report.encode())).isEqualTo(report);
        assertThat(report.encode().length()).isLessThanOrEqualTo(Report.MAX_BYTES);
    }

    @Property(seed = "2", tries = 1000)
    void damageIsRefusedOrReadWithinBounds(@ForAll long seed) {
        Samples.assertReadsOrRefuses(() -> {
            Report read = Report.parse(
                    Samples.damaged(Bytes.utf8(anyReport(seed).encode()), seed).text());
            assertThat(Figure.values())
                    .allSatisfy(figure -> assertThat(read.figures().get(figure)).isNotNegative());
        });
    }

    @Test
    void unknownFieldsAreIgnoredAndHugeAmountsCapped() {
        Report report = Report.parse(LEAST + "&colour=red&startup=9223372036854775807&watched=9223372036854775807");

        assertThat(report.startupMillis()).hasValue(600_000);
        assertThat(report.figures()).isEqualTo(Figures.NONE.plus(Figure.WATCHED, 600_000));
        assertThat(report.swarm()).isNull();
    }

    @ParameterizedTest
    @CsvSource({"&peers=-1, 'peers'", "&stalls=1.5, 'stalls'", "&mode=huge, small or large"})
    void aBadFieldIsNamed(String more, String words) {
        assertThatThrownBy(() -> Report.parse(LEAST + more)).hasMessageContaining(words);
    }

    @Test
    void countersAreCappedAtWhatFitsTheTime() {
        Figures told = Figures.NONE
                .plus(Figure.WATCHED, 9_000)
                .plus(Figure.STALLS, 3)
                .plus(Figure.PARTS, 2)
                .plus(Figure.LATE_PARTS, 5);

        Figures believed = told.believableIn(4_000);

        assertThat(believed)
                .isEqualTo(Figures.NONE
                        .plus(Figure.WATCHED, 4_000)
                        .plus(Figure.STALLS, 3)
                        .plus(Figure.PARTS, 2)
                        .plus(Figure.LATE_PARTS, 2));
        assertThat(believed.leastMillis()).isEqualTo(4_000);
        assertThat(believed.continuity()).hasValue(0);
    }

    private static Report anyReport(long seed) {
        SeededRandom random = new SeededRandom(seed);
        return new Report(
                Bytes.adopt(ByteBuffer.allocate(16)
                        .putLong(seed)
                        .putLong(random.nextLong())
                        .array()),
                new TitleId("t".repeat(1 + random.nextInt(TitleId.MAX_LENGTH))),
                random.chance(0.5) ? ViewerKind.AGENT : ViewerKind.TAB,
                random.nextInt(Integer.MAX_VALUE),
                random.chance(0.5),
                random.chance(0.5) ? OptionalLong.of(random.nextInt(600_000)) : OptionalLong.empty(),
                random.chance(0.5)
                        ? new Report.Outlook(Mode.values()[random.nextInt(2)], random.nextInt(100_000))
                        : null,
                Figures.of(figure -> (long) (random.nextDouble() * figure.mostIn(600_000))));
    }
}
