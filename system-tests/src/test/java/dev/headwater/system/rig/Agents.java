package dev.headwater.system.rig;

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

/** Real agents on loopback sockets, in the tests' own process, closed after each test. */
public final class Agents implements AfterEachCallback {
    private final List<Agent> started = new ArrayList<>();

    public Agent start(URI origin) throws IOException {
        return start(origin, TempFiles.folder(), 1L << 30, AgentSettings.UNLIMITED, Duration.ofMinutes(10));
    }

    public Agent start(URI origin, Path cache, long cacheBytes, long uploadRate, Duration linger) throws IOException {
        InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        started.add(Agent.start(new AgentSettings(origin, anyPort, anyPort, cache, cacheBytes, uploadRate, linger)));
        return started.get(started.size() - 1);
    }

    /** Opens the title and waits until the agent is in its swarm. */
    public static void join(Agent agent, TitleView title) {
        Http.get(agent.gatewayUrl() + new TitlePath(new TitleId(title.id()), title.entry()).encoded());
        await().until(() -> agent.status().titles().containsKey(new TitleId(title.id())));
    }

    /** By an agent that gives nothing to those after it. */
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
