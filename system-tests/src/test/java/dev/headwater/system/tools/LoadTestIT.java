package dev.headwater.system.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.InterceptingProxy;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@Order(StartOrder.LONG)
class LoadTestIT {

    private static final int SEGMENT_BYTES = 125_000;

    private final URI origin = Origins.shared();

    /**
     * The bounds on offload hold for any seed. Each viewer takes a whole copy of so short a title from the origin,
     * until one has arrived that uploads and can be reached. Here the seed decides only where the two phones come, so
     * at worst three viewers take a whole copy and seventeen take their first segment. That is an offload of 0.74.
     *
     * <p>No viewer is behind NAT, because a scenario draws that for each viewer separately, and so any number of the
     * first arrivals might be unreachable. The next test covers NAT.
     */
    @Test
    void twoShardsMakeOneSwarmAndOneReportThatAgreesWithTheSimulator() throws IOException {
        String title = Origins.publish(Media.noise(8, SEGMENT_BYTES)).id();
        Path folder = TempFiles.folder();
        Path scenario = Files.writeString(folder.resolve("friday.yaml"), """
                peers: 20
                # The simulator's segments last four seconds, so its title also has eight segments of 125 kB.
                title: {length: 32s, bitrate: 250kbit}
                arrivals: {pattern: even, rate: 3/s}
                groups: {home: {upload: 4mbit}, phones: {share: 10%, upload: 0}}
                """);
        List<Path> shards = runInTwoShards(title, scenario);

        Program.Result merged = Program.headwater(
                        "merge",
                        shards.get(0),
                        shards.get(1),
                        "--json",
                        "--report",
                        folder.resolve("r.html"),
                        "--require",
                        "offload>=0.6,offload>0.95")
                .finish();

        JsonNode json = Http.json(merged.output());
        assertThat(json.propertyNames())
                .contains(
                        "originCopies",
                        "continuity",
                        "perfectShare",
                        "startupMeanSeconds",
                        "startupP95Seconds",
                        "stallSeconds",
                        "queries");
        assertThat(List.of(
                        json.get("viewers").asInt(),
                        json.at("/groups/phones/viewers").asInt(),
                        json.get("unfinished").asInt()))
                .containsExactly(20, 2, 0);
        assertThat(json.get("requirements").findValues("met"))
                .as("%s", json)
                .extracting(JsonNode::asBoolean)
                .containsExactly(true, false);
        assertThat(merged.status()).isOne();
        assertThat(merged.errors())
                .contains("headwater: offload>0.95 is not met", "do not apply: title.length, title.bitrate");
        assertThat(folder.resolve("r.html")).content().contains("<svg", "friday - Headwater load test", "phones");
        JsonNode simulated = Http.json(Program.headwater("simulate", scenario, "--json")
                .finish()
                .succeeded()
                .output());
        assertThat(json.get("offload").asDouble())
                .isCloseTo(simulated.get("offload").asDouble(), within(0.2));
        Program.headwater("merge", shards.get(0)).finish().failedSaying("shard 1 of 2 is missing");
    }

    /** If it could reach the first viewer, the second would take two of the three segments from it. */
    @Test
    void twoViewersBehindNatCannotTrade() throws IOException {
        String title = Origins.publish(Media.noise(3, SEGMENT_BYTES)).id();

        JsonNode json = Http.json(
                loadtest(origin, title, "--viewers", 2, "--set", "arrivals.rate=1/s,viewers.unreachable=100%", "--json")
                        .finish()
                        .succeeded()
                        .output());

        assertThat(json.get("unfinished").asInt()).isZero();
        assertThat(json.get("originCopies").asDouble()).isGreaterThanOrEqualTo(2);
    }

    @Test
    void plainViewersTakeACopyEachStallOnANarrowLinkAndAreCountedByTheirCmcd() throws IOException {
        String title = Origins.publish(Media.noise(2, SEGMENT_BYTES)).id();

        JsonNode json = Http.json(loadtest(
                        origin,
                        title,
                        "--plain",
                        "--viewers",
                        3,
                        "--set",
                        "arrivals.pattern=together,link.download=400kbit",
                        "--json")
                .finish()
                .succeeded()
                .output());

        assertThat(json.get("policy").asString()).isEqualTo("origin-only");
        assertThat(List.of(
                        json.get("originCopies").asDouble(), json.get("offload").asDouble()))
                .containsExactly(3.0, 0.0);
        assertThat(json.get("startupMeanSeconds").asDouble()).isGreaterThan(2.4);
        assertThat(json.get("stallSeconds").asDouble()).isGreaterThan(3 * 0.4);
        assertThat(json.get("continuity").asDouble()).isLessThan(1);
        assertThat(viewingsOf(title, 3)).allSatisfy(viewing -> {
            assertThat(viewing.get("kind").asString()).isEqualTo("plain");
            assertThat(viewing.get("startupSeconds").asDouble())
                    .isCloseTo(json.get("startupMeanSeconds").asDouble(), withinPercentage(25));
        });
    }

    @Test
    void anAgentReportsTheStallsThatItsPlayerHas() throws IOException {
        String title = Origins.publish(Media.noise(3, SEGMENT_BYTES)).id();

        JsonNode json = Http.json(loadtest(origin, title, "--viewers", 1, "--set", "link.download=320kbit", "--json")
                .finish()
                .succeeded()
                .output());

        assertThat(json.get("stallSeconds").asDouble()).isGreaterThan(1.5);
        await().untilAsserted(() -> {
            JsonNode viewing = viewingsOf(title, 1).get(0);
            assertThat(viewing.get("stallSeconds").asDouble())
                    .isCloseTo(json.get("stallSeconds").asDouble(), within(0.7));
            assertThat(viewing.get("stalls").asInt()).isBetween(1, 2);
            assertThat(viewing.get("continuity").asDouble()).isLessThan(1);
        });
    }

    @Test
    void wrongBytesFailTheTestAndASignalStillGivesTheResults() throws IOException {
        String title = Origins.publish(Media.noise(60, 1_000)).id();
        try (InterceptingProxy corrupting = new InterceptingProxy(origin)
                .answer(
                        "/titles/" + title + "/s001",
                        target -> new InterceptingProxy.Reply(200, Bytes.adopt(new byte[1_001])))) {
            Program fleet = loadtest(corrupting.url(), title, "--plain", "--viewers", 1);
            await().atMost(Duration.ofSeconds(60))
                    .ignoreExceptions()
                    .until(() -> Http.metric(fleet, "headwater_loadtest_wrong_pieces_total") > 0);

            fleet.close();

            assertThat(fleet.finish().output()).contains("1 viewer measured", "Unfinished");
            assertThat(fleet.errors()).contains("headwater: players got wrong bytes");
        }
    }

    @Test
    void aMissingTitleIsReportedInOneLine() {
        loadtest(origin, "nothing").finish().failedSaying("no title has the id 'nothing'");
    }

    /** Runs the scenario in two processes, and returns the files that hold their results. */
    private List<Path> runInTwoShards(String title, Path scenario) throws IOException {
        // This leaves time for both shards to start on a busy machine. A shard that starts late lets all its overdue
        // viewers in at once.
        Instant start = Instant.now().plusSeconds(12);
        List<Program> shards = Stream.of(0, 1)
                .map(index -> loadtest(
                        origin,
                        title,
                        "--scenario=" + scenario,
                        "--shards=2",
                        "--shard-index=" + index,
                        "--start-at=" + start,
                        "--json"))
                .toList();
        List<Path> results = new ArrayList<>();
        for (Program shard : shards) {
            results.add(Files.writeString(
                    scenario.resolveSibling(results.size() + ".json"),
                    shard.finish().succeeded().output()));
        }
        return results;
    }

    private List<JsonNode> viewingsOf(String title, int count) {
        return await().until(
                        () -> Http.json(Http.getAsAdmin(origin + "/api/v1/viewings?title=" + title))
                                .get("viewings")
                                .valueStream()
                                .filter(viewing -> viewing.has("startupSeconds"))
                                .toList(),
                        found -> found.size() == count);
    }

    private static Program loadtest(URI server, String title, Object... more) {
        return Program.headwater(
                Stream.concat(Stream.of("loadtest", "--server", server, "--title", title), Stream.of(more))
                        .toArray());
    }
}
