package dev.headwater.system.rig;

import org.junit.jupiter.api.Order;

/**
 * Values for a test class's {@code @Order}. Four classes run at once, and starting the slow ones first keeps the whole
 * run short. A class with no order starts after {@link #LONG} and before {@link #BRIEF}.
 */
public final class StartOrder {
    /** For the class that takes most of the run by itself. */
    public static final int LONGEST = 0;

    /** For a class that does not need the {@link StartupCache}, and so can work while the others wait for it. */
    public static final int EARLY = 1;

    /** For a class that takes a minute or so, and would be left running alone if it started last. */
    public static final int LONG = 2;

    /** For a class that takes a few seconds, and so can use the threads that would be idle at the end. */
    public static final int BRIEF = Order.DEFAULT + 1;

    private StartOrder() {}
}
