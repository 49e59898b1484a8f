package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts real agents on loopback sockets in the tests' own process, and closes them after each test. */
public final class Agents implements AfterEachCallback {
    private static final Duration JOIN_TIMEOUT = Duration.ofSeconds(30);

    private final List<Agent> started = new ArrayList<>();

    public Agent start(URI origin) throws IOException {
        return start(origin, TempFiles.folder(), 1L << 30, AgentSettings.UNLIMITED, Duration.ofMinutes(10));
    }

    public Agent start(URI origin, Path cache, long cacheBytes, long uploadRate, Duration linger) throws IOException {
        InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        started.add(Agent.start(new AgentSettings(origin, anyPort, anyPort, cache, cacheBytes, uploadRate, linger)));
        return started.get(started.size() - 1);
    }

    /** Reads the title's entry file through the agent, and waits until the agent is in the title's swarm. */
    public static void join(Agent agent, TitleView title) {
        Http.get(agent.gatewayUrl() + new TitlePath(new TitleId(title.id()), title.entry()).encoded());
        await().atMost(JOIN_TIMEOUT).until(() -> agent.status().titles().containsKey(new TitleId(title.id())));
    }

    /**
     * Opens the title without reading a byte of it, and waits until the agent is in its swarm with that many
     * neighbours. An agent reads by plain HTTP until its briefing has come, so a test that counts on bytes from peers
     * calls this first. The gateway may be that of another process, and may end in a token's prefix.
     */
    public static void awaitNeighbours(URI gateway, TitleView title, int neighbours) {
        Http.send("HEAD", gateway + new TitlePath(new TitleId(title.id()), title.entry()).encoded(), new byte[0]);
        String series = "headwater_agent_neighbours{title=\"" + title.id() + "\"}";
        await().atMost(JOIN_TIMEOUT)
                .untilAsserted(() -> assertThat(Http.metric(Ports.urlOf(gateway.getPort()), series))
                        .isGreaterThanOrEqualTo(neighbours));
    }

    /**
     * Reads the whole title back through a new agent that uploads nothing, so that later agents need the origin too.
     */
    public void readAlone(URI origin, TitleView title, Path folder) throws IOException {
        Agent agent = start(origin, TempFiles.folder(), 1L << 30, 0, Duration.ofMinutes(1));
        join(agent, title);
        Media.assertReadsBack(agent.gatewayUrl(), title.id(), folder);
    }

    public static EngineStatus engine(Agent agent, TitleView title) {
        return agent.status().titles().get(new TitleId(title.id()));
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        for (Agent agent : started) {
            agent.close();
        }
        started.clear();
    }
}
