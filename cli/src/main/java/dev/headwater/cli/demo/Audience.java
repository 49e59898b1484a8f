package dev.headwater.cli.demo;

import dev.headwater.agent.Agent;
import dev.headwater.agent.http.Connections;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.agent.net.Transport;
import dev.headwater.loadtest.player.Habits;
import dev.headwater.loadtest.player.Programme;
import dev.headwater.loadtest.player.Score;
import dev.headwater.loadtest.player.VirtualPlayer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Viewers who arrive one after another, each a virtual player on an agent of its own. */
final class Audience implements AutoCloseable {

    private static final long ARRIVAL_INTERVAL_MILLIS = 1_500;
    private static final long BUFFER_MILLIS = 10_000;
    private static final long STALL_TIMEOUT_MILLIS = 60_000;

    private final EventLoopGroup group = Transport.loops("players", 1);
    private final EventLoop loop = group.next();
    private final List<Viewer> viewers;

    /** The first viewer starts at once. */
    Audience(List<Agent> agents, Programme programme) {
        this.viewers = agents.stream().map(Viewer::new).toList();
        for (int index = 0; index < viewers.size(); index++) {
            Viewer viewer = viewers.get(index);
            loop.schedule(() -> viewer.arrive(programme), index * ARRIVAL_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    List<Viewer> viewers() {
        return viewers;
    }

    /** Throws as soon as any viewer has failed. */
    boolean hasFinished() throws IOException {
        List<Score.State> states = viewers.stream()
                .map(viewer -> viewer.score().map(Score::state).orElse(Score.State.STARTING))
                .toList();
        if (viewers.stream().anyMatch(viewer -> viewer.gotWrongBytes)) {
            throw new IOException("a viewer got wrong bytes");
        }
        if (states.contains(Score.State.UNFINISHED)) {
            throw new IOException("a viewer got nothing for a minute");
        }
        return states.stream().allMatch(Score.State::isOver);
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    /** One player and its agent. */
    final class Viewer implements VirtualPlayer.Listener {

        private final Agent agent;
        private @Nullable VirtualPlayer player;
        private final AtomicLong bytes = new AtomicLong();
        private volatile boolean gotWrongBytes;

        private Viewer(Agent agent) {
            this.agent = agent;
        }

        Agent agent() {
            return agent;
        }

        /** Empty until it has arrived. */
        Optional<Score> score() {
            return CompletableFuture.supplyAsync(
                            () -> Optional.ofNullable(player).map(VirtualPlayer::score), loop)
                    .join();
        }

        long bytesRead() {
            return bytes.get();
        }

        @Override
        public void onBytes(int count) {
            bytes.addAndGet(count);
        }

        @Override
        public void onWrongBytes() {
            gotWrongBytes = true;
        }

        private void arrive(Programme programme) {
            VirtualPlayer.Source source = new VirtualPlayer.Source(
                    agent.gatewayUrl(), new Connections(loop, AccessLink.real()), loop, false, STALL_TIMEOUT_MILLIS);
            player = new VirtualPlayer(programme, Habits.straightThrough(BUFFER_MILLIS), source, this);
        }
    }
}
