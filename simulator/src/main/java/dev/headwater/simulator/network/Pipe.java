package dev.headwater.simulator.network;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The uplink or the downlink of one host, with its capacity. The network between hosts has no limit. */
public final class Pipe {
    public static final double UNLIMITED = Double.POSITIVE_INFINITY;

    final double capacity;
    /** The flows through this pipe. They are not tracked if it is unlimited. */
    final List<Flow> flows = new ArrayList<>();
    /** The highest rate that one flow may have here, which is unlimited while the pipe is not full. */
    double level = UNLIMITED;

    boolean unsettled;

    /** The capacity is in bytes a second. */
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
