package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.InterceptingProxy;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.StartOrder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs every policy among real agents. A proxy rewrites the policy in the briefing, so that one origin serves for all
 * of them.
 */
@Order(StartOrder.BRIEF)
class PoliciesIT {
    @RegisterExtension
    private final Agents agents = new Agents();

    @ParameterizedTest
    @EnumSource
    void viewersGetEveryByteAndALatecomerGetsSomeFromThem(Policy policy) throws IOException {
        Path media = Media.noise(12, 100_000);
        TitleView title = Origins.publish(media);
        Briefing briefing = new CatalogClient(Origins.shared(), null).briefing(new TitleId(title.id()));
        Bytes rewritten = new Briefing(
                        briefing.manifest(),
                        briefing.tracker(),
                        policy,
                        briefing.tuning().with("upload-slots", "1"),
                        Briefing.UNLIMITED)
                .encode();

        try (InterceptingProxy origin = new InterceptingProxy(Origins.shared())
                .answer(Briefing.PREFIX, target -> new InterceptingProxy.Reply(200, rewritten))) {
            Agent first = agents.start(origin.url());
            Agents.join(first, title);
            Media.assertReadsBack(first.gatewayUrl(), title.id(), media);
            if (policy.usesPeers()) {
                Origins.awaitPeers(Origins.shared(), title.id(), 1);
            }
            List<Agent> later = List.of(agents.start(origin.url()), agents.start(origin.url()));
            for (Agent agent : later) {
                Agents.join(agent, title);
                await().until(() -> Agents.engine(agent, title).neighbours() > 0 || !policy.usesPeers());
            }
            Media.readTogether(later, title.id(), media).join();

            assertThat(later.stream().anyMatch(agent -> agent.status().bytesFromPeers() > 0))
                    .isEqualTo(policy.usesPeers());
        }
    }
}
