package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.server.MemoryFiles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.zip.CRC32C;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** What the database keeps of an upload in a bucket. */
class StoredUploadTest {
    /** Version 1, spelled out. Every later build must read this. */
    private static final String VERSION_1 =
            "d8:durationi900e5:entry5:a.avi5:filesld6:lengthi5e4:path5:a.aviee2:id4:film7:privatei1e7:versioni1ee";

    @Test
    void aDeclarationOfVersion1Opens() {
        Declaration declaration = new Declaration(
                new Declaration.Hints(new TitleId("film"), "a.avi", OptionalLong.of(900), true),
                List.of(new TitleFile("a.avi", 5)));

        assertThat(Declaration.decode(Bytes.utf8(VERSION_1))).isEqualTo(declaration);
        assertThat(declaration.encode().text()).isEqualTo(VERSION_1);
    }

    @Property(seed = "1")
    void aDamagedDeclarationIsReadOrRefused(@ForAll long seed) {
        Bytes damaged = Bytes.adopt(MemoryFiles.damaged(VERSION_1.getBytes(UTF_8), VERSION_1.length(), seed));

        assertThat(catchThrowable(() -> Declaration.decode(damaged)))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown).isInstanceOf(FormatException.class));
    }

    @Property(seed = "1")
    void theChecksumsOfTwoPartsJoinToThatOfTheWhole(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] whole = new byte[random.nextInt(100_000)];
        random.nextBytes(whole);
        int cut = random.nextInt(whole.length + 1);

        assertThat(Crc32c.join(sumOf(whole, 0, cut), sumOf(whole, cut, whole.length), whole.length - cut))
                .isEqualTo(sumOf(whole, 0, whole.length));
    }

    private static long sumOf(byte[] bytes, int from, int to) {
        CRC32C sum = new CRC32C();
        sum.update(bytes, from, to - from);
        return sum.getValue();
    }
}
