package dev.headwater.system.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.server.api.TitleView;
import dev.headwater.system.rig.Archives;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Runs the agent's own archive as its systemd unit would. */
@Order(StartOrder.BRIEF)
class AgentPackageIT {
    @Test
    void theAgentsOwnPackagePlaysATitleAsItsUnitStartsItAndStopsAsItsUnitExpects() throws IOException {
        Path home = Archives.unpack("headwater-agent");
        Properties unit = read(home.resolve("systemd/headwater-agent.service"));
        Map<String, String> settings = new HashMap<>();
        read(home.resolve("systemd/agent.env")).forEach((name, value) -> settings.put((String) name, (String) value));
        settings.replace("HEADWATER_SERVER", Origins.shared().toString());
        settings.replace("HEADWATER_LISTEN", "127.0.0.1:0");
        settings.replace("HEADWATER_PEER_PORT", "0");
        settings.putAll(Map.of("HEADWATER_LOG_FORMAT", "json", "HEADWATER_UPLAOD_LIMIT", "1mbit"));
        List<String> command = Stream.of(unit.getProperty("ExecStart").split(" "))
                .map(word -> word.replace("/opt/headwater-agent", home.toString()))
                .map(word -> word.replace(
                        "/var/cache/" + unit.getProperty("CacheDirectory"),
                        TempFiles.folder().toString()))
                .toList();
        Path folder = Media.noise(5, 100_000);
        TitleView title = Origins.publish(folder);

        try (Program agent = new Program(settings, command)) {
            Media.assertReadsBack(agent.url(), title.id(), folder);
            Origins.awaitPeers(Origins.shared(), title.id(), 1);
            assertThat(Http.metric(agent.url(), "headwater_agent")).isPositive();
            agent.signal("TERM");

            assertThat(agent.finish().status()).hasToString(unit.getProperty("SuccessExitStatus"));
            assertThat(agent.errors()
                            .lines()
                            .map(Http::json)
                            .filter(line -> !line.get("level").asString().equals("INFO")))
                    .extracting(line -> line.get("message").asString())
                    .containsExactly("HEADWATER_UPLAOD_LIMIT is not a setting, and is passed over;"
                            + " the nearest is HEADWATER_UPLOAD_LIMIT");
        }
        assertThat(Media.filesOf(home).stream()
                        .mapToLong(file -> file.toFile().length())
                        .sum())
                .isLessThan(15_000_000);
    }

    private static Properties read(Path file) throws IOException {
        Properties lines = new Properties();
        lines.load(new StringReader(Files.readString(file)));
        return lines;
    }
}
