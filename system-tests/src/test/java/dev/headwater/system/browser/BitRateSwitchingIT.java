package dev.headwater.system.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Browser;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.ThrottlingProxy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import tools.jackson.databind.JsonNode;

/** Tests how hls.js chooses between renditions of 250 and 1,200 kbit/s when it plays through an agent. */
@Order(StartOrder.LONG)
class BitRateSwitchingIT {
    private static final long BETWEEN_THE_RENDITIONS = 800_000 / 8;
    private static final long JUST_ABOVE_THE_LOWER = 500_000 / 8;
    private static final int LOW = 0;
    private static final int HIGH = 1;

    private static Path ladder;

    @RegisterExtension
    private final Agents agents = new Agents();

    @BeforeAll
    static void encode() {
        ladder = Media.ladder();
    }

    /**
     * The neighbour delivers the low rendition at once, which could make hls.js overestimate its bandwidth. The high
     * rendition could only come over the narrow link to the origin.
     */
    @Test
    void onALinkBetweenTwoRenditionsThePlayerSettlesOnTheLowerWithoutAStall() throws IOException {
        TitleView title = Origins.publish(ladder);
        Agent neighbour = agents.start(Origins.shared());
        Agents.join(neighbour, title);
        long lowBytes = 0;
        for (Path file : Media.filesOf(ladder)) {
            if (!file.getFileName().toString().startsWith("high")) {
                lowBytes += Http.get(neighbour.gatewayUrl() + "/titles/" + title.id() + "/" + file.getFileName())
                        .body()
                        .length;
            }
        }
        try (ThrottlingProxy link = new ThrottlingProxy(Origins.shared()).limitTo(BETWEEN_THE_RENDITIONS)) {
            Agent agent = agents.start(link.url());

            JsonNode seen = play(agent, title, 20);

            assertThat(levelsIn(seen)).hasSizeGreaterThan(12).containsOnly(LOW);
            assertThat(seen.get("abandoned")).isEmpty();
            assertThat(agent.status().bytesFromPeers()).isGreaterThan(lowBytes / 3);
            assertThat(agent.status().bytesFromPeers() + agent.status().bytesFromOrigin())
                    .as("nothing of the other rendition")
                    .isLessThan(lowBytes * 11 / 10);
        }
    }

    /**
     * Each segment is one piece, so the agent gets it all at once after a silence, which could look like a fast
     * download.
     */
    @Test
    void aLoneViewerWhoseLinkHasLittleToSpareStaysOnTheLowerRendition() throws IOException {
        try (ThrottlingProxy link = new ThrottlingProxy(Origins.shared()).limitTo(JUST_ABOVE_THE_LOWER)) {
            JsonNode seen = play(agents.start(link.url()), Origins.publish(ladder), 14);

            assertThat(levelsIn(seen)).hasSizeGreaterThan(7).containsOnly(LOW);
            assertThat(seen.get("abandoned")).isEmpty();
        }
    }

    @Test
    void onAWideLinkThePlayerGoesToTheTopRendition() throws IOException {
        JsonNode seen = play(agents.start(Origins.shared()), Origins.publish(ladder), 8);

        assertThat(levelsIn(seen)).endsWith(HIGH, HIGH, HIGH);
    }

    private static JsonNode play(Agent agent, TitleView title, int seconds) throws IOException {
        JsonNode seen = Browser.play(agent.gatewayUrl() + "/titles/" + title.id() + "/master.m3u8", seconds);
        System.out.println("hls.js: " + seen);
        assertThat(seen.get("errors")).isEmpty();
        assertThat(seen.get("stalls").asInt()).isZero();
        assertThat(seen.get("playedSeconds").asDouble()).isGreaterThan(seconds / 3.0);
        return seen;
    }

    private static List<Integer> levelsIn(JsonNode seen) {
        return seen.get("segments").values().stream()
                .map(segment -> segment.get("level").asInt())
                .toList();
    }
}
