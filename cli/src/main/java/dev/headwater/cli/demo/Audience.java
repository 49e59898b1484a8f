package dev.headwater.cli.demo;

import dev.headwater.agent.Agent;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Viewers who arrive one after another, each a virtual player on an agent of its own. */
final class Audience implements AutoCloseable {
    private static final long GAP_MILLIS = 1_500;

    private final List<Viewer> viewers;
    private final List<Future<?>> viewings = new ArrayList<>();
    private final ScheduledExecutorService threads;

    record Viewer(Agent agent, VirtualPlayer player) {}

    /** The first viewer starts at once. */
    Audience(List<Agent> agents, Programme programme) {
        this.viewers = agents.stream()
                .map(agent -> new Viewer(agent, new VirtualPlayer(agent.gatewayUrl(), programme)))
                .toList();
        this.threads = Executors.newScheduledThreadPool(viewers.size());
        for (Viewer viewer : viewers) {
            Callable<Boolean> viewing = () -> {
                viewer.player().play();
                return true;
            };
            viewings.add(threads.schedule(viewing, viewings.size() * GAP_MILLIS, TimeUnit.MILLISECONDS));
        }
    }

    List<Viewer> viewers() {
        return viewers;
    }

    /** Throws as soon as any viewer has failed. */
    boolean hasFinished() throws ExecutionException, InterruptedException {
        for (Future<?> viewing : viewings) {
            if (viewing.isDone()) {
                viewing.get();
            }
        }
        return viewings.stream().allMatch(Future::isDone);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
