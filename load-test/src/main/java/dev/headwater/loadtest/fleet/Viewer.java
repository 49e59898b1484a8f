package dev.headwater.loadtest.fleet;

import dev.headwater.agent.AgentSettings;
import dev.headwater.agent.AgentStatus;
import dev.headwater.agent.Node;
import dev.headwater.agent.http.Connections;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.session.Briefings;
import dev.headwater.loadtest.player.Score;
import dev.headwater.loadtest.player.VirtualPlayer;
import dev.headwater.simulator.scenario.Cast;
import dev.headwater.simulator.scenario.Scenario;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.http.ViewerToken;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One viewer of a load test: a virtual player, and its own agent unless the test is of plain HTTP. Apart from the
 * constructor, it must be used on its event loop.
 */
final class Viewer implements VirtualPlayer.Listener {

    private static final InetSocketAddress ANY_LOCAL_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final Duration FOR_THE_WHOLE_TEST = Duration.ofDays(365);

    final EventLoop loop;

    private final Cast.Viewer spec;
    private final Shared shared;
    private final SharedPieceFile.AgentStore store;
    private final Connections connections;
    private final @Nullable Node agent;
    private @Nullable VirtualPlayer player;
    private long bytesRead;
    /**
     * The highest count of queries seen so far. It is kept here because the engine's count is lost when its session
     * closes.
     */
    private long queries;

    private boolean leaving;
    private boolean closed;
    private boolean hasLeft;

    /** What the viewers of a process have in common. */
    record Shared(Plan plan, Scenario scenario, SharedPieceFile pieces, Briefings briefings, PlayerErrors errors) {}

    /** Starts the agent. That blocks, so it must not be called on the event loop. */
    Viewer(Cast.Viewer spec, Shared shared, EventLoop loop) throws IOException {
        Plan plan = shared.plan();
        Scenario.Access access = spec.group().link();
        AccessLink link = new AccessLink(
                access.download(), Duration.ofMillis(shared.scenario().network().latencyMillis()), spec.reachable());
        this.spec = spec;
        this.shared = shared;
        this.loop = loop;
        this.store = shared.pieces().newAgentStore(loop);
        this.connections = new Connections(loop, plan.plain() ? link : AccessLink.real());
        this.agent = plan.plain()
                ? null
                : new Node(
                        new AgentSettings(
                                plan.server(),
                                ANY_LOCAL_PORT,
                                new InetSocketAddress(plan.peerHost(), 0),
                                Path.of(""),
                                0,
                                access.upload(),
                                FOR_THE_WHOLE_TEST),
                        new Node.Home(loop, store, shared.briefings(), link));
        if (agent != null) {
            agent.greet();
        }
    }

    void arrive() {
        if (leaving) {
            return;
        }
        Plan plan = shared.plan();
        player = new VirtualPlayer(
                plan.programme(),
                plan.habitsOf(spec, shared.scenario()),
                new VirtualPlayer.Source(
                        URI.create((agent == null ? plan.server() : agent.gatewayUrl())
                                + ViewerToken.prefixOf(plan.token())),
                        connections,
                        loop,
                        agent == null,
                        plan.patience().toMillis()),
                this);
        player.ended().thenRun(this::lingerAndLeave);
    }

    /**
     * Whether both the agent and the player have ended. The agent may leave while the player is still playing its
     * buffer.
     */
    boolean isDone() {
        return hasLeft && (player == null || player.ended().isDone());
    }

    /**
     * Returns the viewer's statistics. If the scenario has viewers leave once they have downloaded everything, this
     * also checks for that.
     */
    ViewerSnapshot poll() {
        boolean leavesEarly = shared.scenario().habits().leave() == Scenario.Habits.Leave.DOWNLOADED;
        if (leavesEarly && !leaving && player != null && player.readAheadIf(store::holds)) {
            lingerAndLeave();
        }
        return snapshot();
    }

    void stop() {
        if (player != null) {
            player.stop();
        }
        leave();
    }

    @Override
    public void onBytes(int count) {
        bytesRead += count;
    }

    @Override
    public void onWrongBytes() {
        shared.errors().onWrongBytes();
    }

    @Override
    public void onFailure(String cause) {
        shared.errors().onFailure(cause);
    }

    private ViewerSnapshot snapshot() {
        Optional<Score> score = Optional.ofNullable(player).map(VirtualPlayer::score);
        if (agent == null) {
            return new ViewerSnapshot(spec, score, Map.of(OriginClient.PLAIN, bytesRead), 0, 0);
        }
        AgentStatus status = agent.status();
        queries = Math.max(
                queries,
                status.titles().values().stream()
                        .mapToLong(EngineStatus::queriesSent)
                        .sum());
        return new ViewerSnapshot(spec, score, status.bytesFromOriginByReason(), status.bytesFromPeers(), queries);
    }

    private void lingerAndLeave() {
        if (!leaving) {
            leaving = true;
            loop.schedule(this::leave, spec.lingerMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void leave() {
        if (closed) {
            return;
        }
        closed = true;
        leaving = true;
        snapshot();
        connections.close();
        (agent == null ? CompletableFuture.completedFuture(null) : agent.leave())
                .whenComplete((gone, failure) -> hasLeft = true);
    }
}
