package dev.headwater.simulator.network;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/**
 * The bandwidth model. It gives every flow its max-min fair rate: no flow could go faster without slowing one that is
 * no faster.
 *
 * <p>Each pipe has a <em>level</em>: the rate per flow that fills the pipe, given that no flow can exceed the level of
 * its other pipe. A flow runs at the lower of its two levels. When all the levels are consistent in that way, the rates
 * are max-min fair. So a change is followed from pipe to pipe only while it moves a level, which is seldom far, and the
 * cost of an event does not grow with the size of the network.
 */
public final class Bandwidth {
    /** Levels within this fraction count as equal, or rounding could make two pipes update each other for ever. */
    private static final double TOLERANCE = 1e-9;

    private final Agenda agenda;
    private final Queue<Pipe> unsettled = new ArrayDeque<>();
    private final List<Pipe> touched = new ArrayList<>();

    public Bandwidth(Agenda agenda) {
        this.agenda = agenda;
    }

    /** At least one of the pipes must have a limit. {@code onSent} runs when the last byte has left. */
    public Flow start(Pipe from, Pipe to, int bytes, Runnable onSent) {
        Flow flow = new Flow(from, to, bytes, ended -> {
            stop(ended);
            onSent.run();
        });
        flow.updatedAt = agenda.now();
        attach(flow, from);
        attach(flow, to);
        return flow;
    }

    /** Ends a flow that is still running, and returns the bytes that it has carried. */
    public long stop(Flow flow) {
        agenda.cancel(flow.end);
        detach(flow, flow.from);
        detach(flow, flow.to);
        return flow.carried(agenda.now());
    }

    public boolean isSettled() {
        return unsettled.isEmpty();
    }

    /** Brings the rates up to date. It is needed only before the clock moves on, however many flows have changed. */
    public void settle() {
        for (Pipe pipe = unsettled.poll(); pipe != null; pipe = unsettled.poll()) {
            pipe.unsettled = false;
            touched.add(pipe);
            moveLevel(pipe, levelOf(pipe));
        }
        for (Pipe pipe : touched) {
            for (Flow flow : pipe.flows) {
                setRate(flow, Math.min(flow.from.level, flow.to.level));
            }
        }
        touched.clear();
    }

    private void moveLevel(Pipe pipe, double level) {
        double lower = Math.min(level, pipe.level);
        if (Math.max(level, pipe.level) > lower * (1 + TOLERANCE)) {
            pipe.level = level;
            for (Flow flow : pipe.flows) {
                // A pipe whose level is below both the old and the new one already limits this flow, and is not
                // affected.
                if (flow.otherEnd(pipe).level > lower * (1 - TOLERANCE)) {
                    unsettle(flow.otherEnd(pipe));
                }
            }
        }
    }

    /**
     * Finds a pipe's level. Flows that are limited elsewhere leave part of their equal share to the others, which
     * raises the level, and this repeats until no more such flows are found.
     */
    private static double levelOf(Pipe pipe) {
        double level = pipe.capacity / pipe.flows.size();
        int limitedElsewhere = 0;
        while (true) {
            double taken = 0;
            int count = 0;
            for (Flow flow : pipe.flows) {
                double otherLevel = flow.otherEnd(pipe).level;
                if (otherLevel < level) {
                    taken += otherLevel;
                    count++;
                }
            }
            if (count == pipe.flows.size()) {
                return Pipe.UNLIMITED;
            }
            if (count <= limitedElsewhere) {
                return level;
            }
            limitedElsewhere = count;
            level = (pipe.capacity - taken) / (pipe.flows.size() - count);
        }
    }

    private void setRate(Flow flow, double rate) {
        if (rate != flow.rate) {
            flow.advanceTo(agenda.now());
            flow.rate = rate;
            agenda.set(flow.end, agenda.now() + (long) Math.ceil(flow.bytesLeft / rate * Agenda.MICROS_PER_SECOND));
        }
    }

    private void attach(Flow flow, Pipe pipe) {
        if (pipe.capacity != Pipe.UNLIMITED) {
            pipe.flows.add(flow);
            unsettle(pipe);
        }
    }

    private void detach(Flow flow, Pipe pipe) {
        if (pipe.flows.remove(flow)) {
            unsettle(pipe);
        }
    }

    private void unsettle(Pipe pipe) {
        if (!pipe.unsettled && pipe.capacity != Pipe.UNLIMITED) {
            pipe.unsettled = true;
            unsettled.add(pipe);
        }
    }
}
