package dev.headwater.system.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.RawClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What an agent does, in the middle of a viewing, when its title is deleted and perhaps published again. */
class TakedownIT {
    /** The manual promises ten seconds. The rest is room for a busy machine. */
    private static final Duration NOTICED = Duration.ofSeconds(15);

    @RegisterExtension
    private final Agents agents = new Agents();

    private final URI origin = Origins.shared();

    @Test
    void anAgentThatNobodyReadsFromNoticesByItselfAndMixesNoTwoRevisions() throws IOException {
        Agent agent = agents.start(origin);
        Path old = Media.noise(3, 100_000);
        Path fresh = Media.noise(3, 100_000);
        List<String> ids = List.of(Origins.freshId(), Origins.freshId(), Origins.freshId());
        for (String id : ids) {
            Agents.join(agent, Origins.publish(origin, id, old));
            Media.assertReadsBack(agent.gatewayUrl(), id, old);
        }
        String deleted = agent.gatewayUrl() + "/titles/" + ids.get(0) + "/";
        String nowPrivate = agent.gatewayUrl() + "/titles/" + ids.get(1) + "/";
        String replaced = agent.gatewayUrl() + "/titles/" + ids.get(2) + "/";

        ids.forEach(id -> Origins.delete(origin, id));
        try (RawClient admin = new RawClient(origin)) {
            admin.publish(ids.get(1) + "?private=true", old);
            admin.publish(ids.get(2), fresh);
        }
        // No player reads meanwhile, so the agent has to find out by itself.
        await().atMost(NOTICED)
                .until(() -> agent.status().titles().values().stream().allMatch(engine -> engine.heldPieces() == 0));

        assertThat(Stream.of(deleted, nowPrivate, replaced)
                        .map(root -> Http.get(root + "s001.ts").statusCode()))
                .containsExactly(404, 401, 410);
        assertThat(fresh.resolve("s001.ts"))
                .hasBinaryContent(Http.get(replaced + "s001.ts", "User-Agent", "another player")
                        .body());
        assertThat(Http.get(replaced + "s002.ts").statusCode()).isEqualTo(410);
        Media.assertReadsBack(agent.gatewayUrl(), ids.get(2), fresh);
    }
}
