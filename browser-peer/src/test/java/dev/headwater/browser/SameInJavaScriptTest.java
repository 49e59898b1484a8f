package dev.headwater.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.Hashes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Records what tabs are told and what they do on the JVM, and tells the same to the engine.js that ships, in Node. */
class SameInJavaScriptTest {
    private static final JsonMapper JSON = JsonMapper.shared();

    @TempDir
    private Path folder;

    @Test
    void theSameEventsAndSeedGiveTheSameCommandsUnderEveryPolicy() throws Exception {
        Map<String, Viewer> recorded = new LinkedHashMap<>();
        List<Map<String, Object>> scripts = new ArrayList<>();
        for (Policy policy : Policy.values()) {
            World world = new World(new Film(24), policy, policy.ordinal());
            for (Viewer viewer : eventfulEvening(world)) {
                recorded.put(policy.label() + ", tab " + recorded.size(), viewer);
                List<Object> opening =
                        List.of(viewer.openedAt, world.briefing.toArray(), viewer.seed, viewer.memoryBytes);
                scripts.add(Map.of(
                        "open",
                        marked(opening),
                        "events",
                        viewer.events.stream().map(SameInJavaScriptTest::marked).toList()));
            }
        }

        Iterator<JsonNode> replayed = replayInNode(scripts).iterator();

        recorded.forEach((name, viewer) -> {
            List<String> commands =
                    replayed.next().valueStream().map(JsonNode::stringValue).toList();
            for (int i = 0; i < Math.min(commands.size(), viewer.commands.size()); i++) {
                assertThat(commands.get(i)).as("%s, command %d", name, i).isEqualTo(spelled(viewer.commands.get(i)));
            }
            assertThat(commands.size())
                    .as(name)
                    .isEqualTo(viewer.commands.size())
                    .isGreaterThan(50);
        });
        assertThat(recorded.values().stream()
                        .flatMap(viewer -> viewer.commands.stream())
                        .map(command -> command.get(0))
                        .distinct())
                .contains("announce", "dial", "send", "hangUp", "fetch", "hash", "deliver", "wakeAt");
    }

    /** Arrivals, a liar, a small memory, a stop, a seek and a crash. Returns the two tabs to which most happens. */
    private static List<Viewer> eventfulEvening(World world) {
        Viewer first = world.join().play(0);
        world.join().play(0).tampering = Viewer::spoilBlocks;
        Viewer steady = world.join().play(0);
        world.run(4_000);
        Viewer restless = world.join(20 * Film.PIECE_BYTES).play(0);
        world.join().play(2);
        world.run(3_000);
        restless.tell("onLoading", false);
        world.run(3_000);
        restless.tell("onLoading", true);
        restless.play(15);
        first.vanish();
        world.run(60_000);
        return List.of(steady, restless);
    }

    private JsonNode replayInNode(Object scripts) throws Exception {
        JSON.writeValue(folder.resolve("scripts.json"), scripts);
        Path replay = Path.of(getClass().getResource("/replay.js").toURI());
        String engine = Tab.class.getResource("npm/engine.js").toURI().toString();
        Process node;
        try {
            node = new ProcessBuilder("node", replay.toString(), engine, "scripts.json", "commands.json")
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException absent) {
            assumeTrue("true".equals(System.getenv("CI")), "Node.js is not on this machine");
            throw absent;
        }
        String output = new String(node.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(node.waitFor()).as(output).isZero();
        return JSON.readTree(folder.resolve("commands.json"));
    }

    private static List<Object> marked(List<Object> call) {
        return call.stream()
                .map(value -> value instanceof byte[] bytes ? Map.of("base64", bytes) : value)
                .toList();
    }

    /** As replay.js spells it. The one fraction, the rate that a player is told, is rounded. */
    private static String spelled(List<Object> command) {
        return command.stream()
                .map(value -> value instanceof byte[] bytes
                        ? Bytes.adopt(Hashes.digest("SHA-1").digest(bytes)).hex()
                        : value instanceof Double number ? Long.toString(Math.round(number)) : value.toString())
                .collect(Collectors.joining(" "));
    }
}
