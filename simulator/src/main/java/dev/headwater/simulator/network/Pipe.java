package dev.headwater.simulator.network;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One direction of one host's access link. The network between hosts has no limit. */
public final class Pipe {
    public static final double UNLIMITED = Double.POSITIVE_INFINITY;

    final double capacity;
    /** Left empty if the pipe is unlimited. */
    final List<Flow> flows = new ArrayList<>();
    /** The most that one flow gets here; unlimited while the pipe is not full. */
    double level = UNLIMITED;

    boolean unsettled;

    /** In bytes a second. */
    public Pipe(double capacity) {
        this.capacity = capacity;
    }

    public double capacity() {
        return capacity;
    }

    public List<Flow> flows() {
        return Collections.unmodifiableList(flows);
    }
}
