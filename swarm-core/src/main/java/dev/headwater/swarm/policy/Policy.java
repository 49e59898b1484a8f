package dev.headwater.swarm.policy;

import dev.headwater.swarm.format.FormatException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** A named choice of the engine's parts. Whatever the choice, a piece about to be late comes from the origin. */
public enum Policy {
    /** The baseline: no tracker and no peers. */
    ORIGIN_ONLY(Picking.NO_PEERS, Prefetch.NONE),
    /** Uedera and Fujita, III-D. */
    BASS(Picking.RAREST_FIRST, Prefetch.IN_ORDER),
    /** Vlavianos et al., V. With deadline rescue it is what Uedera and Fujita call "Normal". */
    BITOS(Picking.BITOS, Prefetch.NONE),
    /** Uedera and Fujita, IV-B. */
    MPR(Picking.BITOS, Prefetch.MISSING),
    /** Uedera and Fujita, IV-C and D. */
    SMPR(Picking.BITOS, Prefetch.MISSING_WHILE_SMALL);

    public static final Policy DEFAULT = SMPR;

    /** Which piece to ask a neighbour for. */
    public enum Picking {
        NO_PEERS,
        RAREST_FIRST,
        BITOS
    }

    /** What to take from the origin ahead of need. */
    public enum Prefetch {
        NONE,
        IN_ORDER,
        MISSING,
        MISSING_WHILE_SMALL
    }

    private final Picking picking;
    private final Prefetch prefetch;

    Policy(Picking picking, Prefetch prefetch) {
        this.picking = picking;
        this.prefetch = prefetch;
    }

    public static Optional<Policy> find(String label) {
        return Arrays.stream(values())
                .filter(policy -> policy.label().equals(label))
                .findFirst();
    }

    public static Policy named(String label) {
        return find(label)
                .orElseThrow(() -> new FormatException("'" + label + "' is not a policy; choose from "
                        + Arrays.stream(values()).map(Policy::label).collect(Collectors.joining(", "))));
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public Picking picking() {
        return picking;
    }

    public Prefetch prefetch() {
        return prefetch;
    }

    public boolean usesPeers() {
        return picking != Picking.NO_PEERS;
    }
}
