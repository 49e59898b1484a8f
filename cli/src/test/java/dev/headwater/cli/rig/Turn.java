package dev.headwater.cli.rig;

/** When a class of tests starts, for its {@code @Order}. Those that name no turn come last. */
public final class Turn {
    /** It takes as long as all the others together. */
    public static final int LONGEST = 0;

    /** It needs nothing of the {@link HeadStart}, and so works while the others would wait. */
    public static final int EARLY = 1;

    /** It would run on alone if it came last. */
    public static final int LONG = 2;

    private Turn() {}
}
