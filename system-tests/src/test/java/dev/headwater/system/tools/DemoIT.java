package dev.headwater.system.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.system.rig.Archives;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Runs the demo from the unpacked release archive, as a new user would. */
@Order(StartOrder.EARLY)
class DemoIT {
    @Test
    void theReleaseArchivesDemoPlaysToItsAudienceSavesOriginBytesAndLeavesNothingBehind() throws IOException {
        Path temporary = TempFiles.folder();

        String table = new Program(
                        Map.of("JAVA_OPTS", Program.JAVA_OPTIONS + " -Djava.io.tmpdir=" + temporary),
                        List.of(Archives.unpack("headwater").resolve("headwater"), "demo", "--viewers", 4))
                .finish()
                .succeeded()
                .output();

        assertThat(table.lines().filter(line -> line.matches("\\d +#{10} 0:40 .* small .*")))
                .hasSize(4);
        Matcher copies = Pattern.compile("([\\d.]+) copies").matcher(table);
        assertThat(copies.find()).isTrue();
        assertThat(Double.parseDouble(copies.group(1))).isBetween(1.0, 2.0);
        assertThat(table).containsPattern("The console is at http://127.0.0.1:\\d+/#token=[\\w-]{20,}");
        assertThat(temporary).isEmptyDirectory();
    }
}
