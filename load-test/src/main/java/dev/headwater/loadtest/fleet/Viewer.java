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

/** One viewer: a virtual player, and unless it is a plain one, an agent of its own. It lives on one event loop. */
final class Viewer implements VirtualPlayer.Listener {

    private static final InetSocketAddress ANY_LOCAL_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final Duration FOR_THE_WHOLE_TEST = Duration.ofDays(365);

    final EventLoop loop;

    private final Cast.Viewer role;
    private final Shared shared;
    private final CommonPieces.Holdings holdings;
    private final Connections connections;
    private final @Nullable Node agent;
    private @Nullable VirtualPlayer player;
    private long bytesRead;
    /** The engine's own counts go with its session. */
    private long queries;

    private boolean leaving;
    private boolean closed;
    private boolean left;

    /** What the viewers of a process have in common. */
    record Shared(Plan plan, Scenario scenario, CommonPieces pieces, Briefings briefings, Faults faults) {}

    /** Starts the agent, and so must be called off the loop. */
    Viewer(Cast.Viewer role, Shared shared, EventLoop loop) throws IOException {
        Plan plan = shared.plan();
        Scenario.Access line = role.group().link();
        AccessLink link = new AccessLink(
                line.download(), Duration.ofMillis(shared.scenario().network().latencyMillis()), role.reachable());
        this.role = role;
        this.shared = shared;
        this.loop = loop;
        this.holdings = shared.pieces().newHoldings(loop);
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
                                line.upload(),
                                FOR_THE_WHOLE_TEST),
                        new Node.Home(loop, holdings, shared.briefings(), link));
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
                plan.habitsOf(role, shared.scenario()),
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

    /** Its agent may have left before its player has played all that it has. */
    boolean isDone() {
        return left && (player == null || player.ended().isDone());
    }

    /** Also sends the agent home, if the scenario has it go once it has everything. */
    Account look() {
        boolean leavesEarly = shared.scenario().habits().leave() == Scenario.Habits.Leave.DOWNLOADED;
        if (leavesEarly && !leaving && player != null && player.readAheadIf(holdings::holds)) {
            lingerAndLeave();
        }
        return account();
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
        shared.faults().onWrongBytes();
    }

    @Override
    public void onFailure(String cause) {
        shared.faults().onFailure(cause);
    }

    private Account account() {
        Optional<Score> score = Optional.ofNullable(player).map(VirtualPlayer::score);
        if (agent == null) {
            return new Account(role, score, Map.of(OriginClient.PLAIN, bytesRead), 0, 0);
        }
        AgentStatus status = agent.status();
        queries = Math.max(
                queries,
                status.titles().values().stream()
                        .mapToLong(EngineStatus::queriesSent)
                        .sum());
        return new Account(role, score, status.bytesFromOriginByReason(), status.bytesFromPeers(), queries);
    }

    private void lingerAndLeave() {
        if (!leaving) {
            leaving = true;
            loop.schedule(this::leave, role.lingerMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void leave() {
        if (closed) {
            return;
        }
        closed = true;
        leaving = true;
        account();
        connections.close();
        (agent == null ? CompletableFuture.completedFuture(null) : agent.leave())
                .whenComplete((gone, failure) -> left = true);
    }
}
