package dev.headwater.swarm.policy;

import dev.headwater.swarm.format.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A named choice of the parts of the peer engine and of the origin's scheduler. */
public enum Policy {
    /** The baseline: no tracker and no peers. */
    ORIGIN_ONLY(Picking.NO_PEERS, Prefetch.NONE),
    /** Uedera and Fujita, III-D. */
    BASS(Picking.RAREST_FIRST, Prefetch.IN_ORDER),
    /** What Vlavianos et al. compare BiToS with, in VI-A. */
    SEQUENTIAL(Picking.IN_ORDER, Prefetch.NONE),
    /** Vlavianos et al., V. With deadline rescue it is what Uedera and Fujita call "Normal". */
    BITOS(Picking.BITOS, Prefetch.NONE),
    /** Uedera and Fujita, IV-B. */
    MPR(Picking.BITOS, Prefetch.MISSING),
    /** Uedera and Fujita, IV-C and D. */
    SMPR(Picking.BITOS, Prefetch.MISSING_WHILE_SMALL),
    /** Carlsson et al., 3. */
    ZIPF(Picking.ZIPF, StartUp.TWO_SEGMENTS, Unchoking.BY_PIECE, Serving.BY_CHANCE),
    /** Carlsson et al., 4.1. */
    RPNP(Picking.ZIPF, StartUp.TWO_SEGMENTS, Unchoking.BY_PIECE, Serving.RARE_TO_NEWCOMERS),
    /** Carlsson et al., 4.2. */
    UP_RPNP(Picking.URGENT_THEN_ZIPF, StartUp.TWO_SEGMENTS, Unchoking.BY_PIECE, Serving.URGENT_THEN_NEWCOMERS),
    /** The default algorithm of D'Acunto et al., VI-A. */
    WINDOW(Picking.WINDOW, StartUp.WHOLE_WINDOW, Unchoking.BY_ROUND, Serving.BY_CHANCE),
    /** D'Acunto et al., V-B, with passive seeding. */
    FH_PASSIVE(Picking.WINDOW, StartUp.WHOLE_WINDOW, Unchoking.SHARERS_FIRST, Serving.OLDEST),
    /** D'Acunto et al., V-B, with active seeding. */
    FH_ACTIVE(Picking.WINDOW, StartUp.WHOLE_WINDOW, Unchoking.SHARERS_FIRST, Serving.OLDEST_ACTIVELY),
    /** Headwater's own: the origin remembers what it has sent, and every choice goes by the time left. */
    ADAPTIVE(Picking.SOON_AND_RARE, Prefetch.BY_LEDGER, StartUp.BUFFER_IF_SCARCE, Unchoking.BY_NEED, Serving.BY_NEED);

    public static final Policy DEFAULT = ADAPTIVE;

    /** Which piece to ask a neighbour for. */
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

    /** What to take from the origin ahead of need. */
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

    /** What playback waits for. Beyond the first piece, it also waits until the pieces come fast enough. */
    public enum StartUp {
        FIRST_PIECE,
        TWO_SEGMENTS,
        WHOLE_WINDOW,
        /** The first piece, unless the origin could not carry the swarm. */
        BUFFER_IF_SCARCE
    }

    /** Whom a peer uploads to. */
    public enum Unchoking {
        /** Tit-for-tat, in rounds. */
        BY_ROUND,
        /** Tit-for-tat, anew after every piece. */
        BY_PIECE,
        /** In rounds, but without newcomers while a flash crowd holds this peer back. */
        SHARERS_FIRST,
        /** Anew after every piece, to the neighbour with the least buffer. */
        BY_NEED
    }

    /** Whom the origin serves first when it cannot serve all, and with which piece. */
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

    /** The origin stands behind the swarm, and sends whatever is about to be late. */
    Policy(Picking picking, Prefetch prefetch) {
        this(picking, prefetch, StartUp.FIRST_PIECE, Unchoking.BY_ROUND, Serving.FIRST_COME);
    }

    /** The origin is the swarm's seeder, with a few upload slots to share out. */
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
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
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

    /** Such a policy spends all the egress that it is given, so it is meant to have a limit. */
    public boolean originIsSeeder() {
        return prefetch == Prefetch.AS_FROM_A_SEEDER;
    }

    /** Whether the origin, as a seeder, chooses among all that a peer lacks, and so must be told of all. */
    public boolean originChoosesPieces() {
        return switch (serving) {
            case RARE_TO_NEWCOMERS, URGENT_THEN_NEWCOMERS, OLDEST_ACTIVELY -> true;
            case FIRST_COME, BY_CHANCE, OLDEST, BY_NEED -> false;
        };
    }

    /** Whether one of the parts that only {@link #ADAPTIVE} has, each of which can be turned off, is at work. */
    public boolean uses(Setting part, Tuning tuning) {
        return this == ADAPTIVE && tuning.isOn(part);
    }
}
