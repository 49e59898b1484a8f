package dev.headwater.swarm.policy;

import dev.headwater.swarm.format.Spelling;
import dev.headwater.swarm.format.internal.Labels;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A streaming algorithm: a named combination of piece picker, unchoker, start-up rule and origin scheduling.
 *
 * <p>The nested enums describe each policy to other code. The engine takes its parts from the policy's row in
 * {@code ProfileTable}.
 */
public enum Policy {
    /** The baseline: every piece comes from the origin, with no tracker and no peers. */
    ORIGIN_ONLY(Picking.NO_PEERS, Prefetch.NONE),
    /** Rarest first from peers, and the rest in order from the origin (Uedera and Fujita, III-D). */
    BASS(Picking.RAREST_FIRST, Prefetch.IN_ORDER),
    /** Pieces in playing order, which is what Vlavianos et al. compare BiToS with (VI-A). */
    SEQUENTIAL(Picking.IN_ORDER, Prefetch.NONE),
    /** BiToS (Vlavianos et al., V). With the origin as a fallback, it is what Uedera and Fujita call "Normal". */
    BITOS(Picking.BITOS, Prefetch.NONE),
    /** BiToS with missing-piece requests to the origin (Uedera and Fujita, IV-B). */
    MPR(Picking.BITOS, Prefetch.MISSING),
    /** MPR that turns itself off in a large swarm (Uedera and Fujita, IV-C and D). */
    SMPR(Picking.BITOS, Prefetch.MISSING_WHILE_SMALL),
    /** Pieces drawn at random, with the nearer ones more likely (Carlsson et al., 3). */
    ZIPF(Picking.ZIPF, StartUp.TWO_SEGMENTS, Unchoking.BY_PIECE, Serving.BY_CHANCE),
    /** Zipf, with an origin that first sends rare pieces to new peers (Carlsson et al., 4.1). */
    RPNP(Picking.ZIPF, StartUp.TWO_SEGMENTS, Unchoking.BY_PIECE, Serving.RARE_TO_NEWCOMERS),
    /** RPNP, with urgent pieces before all others (Carlsson et al., 4.2). */
    UP_RPNP(Picking.URGENT_THEN_ZIPF, StartUp.TWO_SEGMENTS, Unchoking.BY_PIECE, Serving.URGENT_THEN_NEWCOMERS),
    /** Rarest first within a window, which is the default algorithm of D'Acunto et al. (VI-A). */
    WINDOW(Picking.WINDOW, StartUp.WHOLE_WINDOW, Unchoking.BY_ROUND, Serving.BY_CHANCE),
    /** The same with flash-crowd handling, and an origin that sends what is requested (D'Acunto et al., V-B). */
    FH_PASSIVE(Picking.WINDOW, StartUp.WHOLE_WINDOW, Unchoking.SHARERS_FIRST, Serving.OLDEST),
    /** The same with flash-crowd handling, and an origin that chooses the pieces (D'Acunto et al., V-B). */
    FH_ACTIVE(Picking.WINDOW, StartUp.WHOLE_WINDOW, Unchoking.SHARERS_FIRST, Serving.OLDEST_ACTIVELY),
    /** Headwater's own policy: the origin remembers what it has sent, and every choice depends on the time left. */
    ADAPTIVE(Picking.SOON_AND_RARE, Prefetch.BY_LEDGER, StartUp.BUFFER_IF_SCARCE, Unchoking.BY_NEED, Serving.BY_NEED);

    public static final Policy DEFAULT = ADAPTIVE;

    /** How a peer chooses the piece to request from a neighbour. */
    public enum Picking {
        NO_PEERS,
        RAREST_FIRST,
        IN_ORDER,
        BITOS,
        ZIPF,
        URGENT_THEN_ZIPF,
        WINDOW,
        SOON_AND_RARE
    }

    /** What a peer requests from the origin ahead of need. */
    public enum Prefetch {
        NONE,
        IN_ORDER,
        MISSING,
        MISSING_WHILE_SMALL,
        /** The peer lists what its neighbours lack, and the origin sends one that it has not sent to others. */
        BY_LEDGER,
        /** The origin is a seeder, and is asked for whatever the picker would ask of a neighbour with every piece. */
        AS_FROM_A_SEEDER
    }

    /**
     * What playback waits for. A rule that needs more than the first piece also waits for a sufficient download rate.
     */
    public enum StartUp {
        FIRST_PIECE,
        TWO_SEGMENTS,
        WHOLE_WINDOW,
        /** The first piece, unless the origin could not carry the swarm. */
        BUFFER_IF_SCARCE
    }

    /** How a peer chooses the neighbours to upload to. */
    public enum Unchoking {
        /** Tit-for-tat, in rounds. */
        BY_ROUND,
        /** Tit-for-tat, decided again after every piece. */
        BY_PIECE,
        /** Tit-for-tat in rounds, but newcomers are left out while a flash crowd slows this peer down. */
        SHARERS_FIRST,
        /** The neighbour with the least buffer, decided again after every piece. */
        BY_NEED
    }

    /** Which peer the origin serves first when it cannot serve all, and with which piece. */
    public enum Serving {
        FIRST_COME,
        BY_CHANCE,
        RARE_TO_NEWCOMERS,
        URGENT_THEN_NEWCOMERS,
        OLDEST,
        OLDEST_ACTIVELY,
        BY_NEED
    }

    private final Picking picking;
    private final Prefetch prefetch;
    private final StartUp startUp;
    private final Unchoking unchoking;
    private final Serving serving;

    /** A policy whose origin backs the swarm up, and sends whatever is about to be late. */
    Policy(Picking picking, Prefetch prefetch) {
        this(picking, prefetch, StartUp.FIRST_PIECE, Unchoking.BY_ROUND, Serving.FIRST_COME);
    }

    /** A policy whose origin is the swarm's seeder, with a few upload slots to share out. */
    Policy(Picking picking, StartUp startUp, Unchoking unchoking, Serving serving) {
        this(picking, Prefetch.AS_FROM_A_SEEDER, startUp, unchoking, serving);
    }

    Policy(Picking picking, Prefetch prefetch, StartUp startUp, Unchoking unchoking, Serving serving) {
        this.picking = picking;
        this.prefetch = prefetch;
        this.startUp = startUp;
        this.unchoking = unchoking;
        this.serving = serving;
    }

    public static Optional<Policy> find(String label) {
        return Arrays.stream(values())
                .filter(policy -> policy.label().equals(label))
                .findFirst();
    }

    public static Policy named(String label) {
        return find(label).orElseThrow(() -> Spelling.unknownAmong(label, "a policy", labels()));
    }

    public static List<String> labels() {
        return Arrays.stream(values()).map(Policy::label).toList();
    }

    public String label() {
        return Labels.of(this);
    }

    public Picking picking() {
        return picking;
    }

    public Prefetch prefetch() {
        return prefetch;
    }

    public StartUp startUp() {
        return startUp;
    }

    public Unchoking unchoking() {
        return unchoking;
    }

    public Serving serving() {
        return serving;
    }

    public boolean usesPeers() {
        return picking != Picking.NO_PEERS;
    }

    /**
     * Whether peers download from the origin as from any seeder. Such a policy uses all the egress that it is given, so
     * it should run with a limit.
     */
    public boolean originIsSeeder() {
        return prefetch == Prefetch.AS_FROM_A_SEEDER;
    }

    /** Whether the origin chooses the piece to send, so that each request must list all that the peer wants. */
    public boolean originChoosesPieces() {
        return switch (serving) {
            case RARE_TO_NEWCOMERS, URGENT_THEN_NEWCOMERS, OLDEST_ACTIVELY -> true;
            case FIRST_COME, BY_CHANCE, OLDEST, BY_NEED -> false;
        };
    }

    /** Whether this is {@link #ADAPTIVE}, and the setting that can turn off one of its parts is on. */
    public boolean uses(Setting part, Tuning tuning) {
        return this == ADAPTIVE && tuning.isOn(part);
    }
}
