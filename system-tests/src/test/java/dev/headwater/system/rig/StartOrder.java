package dev.headwater.system.rig;

import org.junit.jupiter.api.Order;

/** When a class of tests starts, for its {@code @Order}. Those that name no turn come after the long ones. */
public final class StartOrder {
    /** It holds its lane for most of the run. */
    public static final int LONGEST = 0;

    /** It needs nothing of the {@link StartupCache}, and so works while the others would wait. */
    public static final int EARLY = 1;

    /** It would run on alone if it came last. */
    public static final int LONG = 2;

    /** It takes a few seconds, and so fills the lanes that would stand empty at the end. */
    public static final int BRIEF = Order.DEFAULT + 1;

    private StartOrder() {}
}
