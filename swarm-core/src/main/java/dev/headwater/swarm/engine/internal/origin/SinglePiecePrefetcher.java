package dev.headwater.swarm.engine.internal.origin;

import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.engine.internal.availability.Availability;
import dev.headwater.swarm.engine.internal.picker.BitosPicker;
import dev.headwater.swarm.engine.internal.picker.InFlightPieces;
import dev.headwater.swarm.engine.internal.picker.PiecePicker;
import dev.headwater.swarm.engine.internal.playback.WantedPieces;
import dev.headwater.swarm.origin.Reason;
import java.util.BitSet;

/**
 * The prefetchers of the papers. Each requests one piece at a time, and only while no other request is outstanding with
 * the origin. They differ in the rule that chooses the piece.
 *
 * <p>Uedera and Fujita do not say which missing piece MPR requests. Here BiToS's probability p selects the set, and the
 * piece is random within it, so that peers in step request different pieces.
 */
public final class SinglePiecePrefetcher implements Prefetcher {
    private final OriginDownloads origin;
    private final WantedPieces wanted;
    private final Reason reason;
    private final Rule rule;

    /** Chooses a wanted piece, or {@link WantedPieces#NONE}. */
    private interface Rule {
        int choose(WantedPieces wanted);
    }

    private SinglePiecePrefetcher(PrefetchContext context, Reason reason, Rule rule) {
        this.origin = context.origin();
        this.wanted = context.picking().demand().wanted();
        this.reason = reason;
        this.rule = rule;
    }

    /** Requests nothing ahead of need. */
    public static Prefetcher none(PrefetchContext context) {
        return new SinglePiecePrefetcher(context, Reason.MISSING, wanted -> WantedPieces.NONE);
    }

    /** BASS (Uedera and Fujita, III-D): requests the next piece in playing order that no neighbour holds. */
    public static Prefetcher inOrder(PrefetchContext context) {
        Availability availability = context.picking().availability();
        return new SinglePiecePrefetcher(context, Reason.MISSING, wanted -> {
            int piece = wanted.first();
            while (piece != WantedPieces.NONE && availability.holdersOf(piece) > 0) {
                piece = wanted.after(piece);
            }
            return piece;
        });
    }

    /**
     * Missing-piece requests, or MPR (Uedera and Fujita, IV-B): when there is nothing left to request from the
     * neighbours, requests a piece that no peer in the region is known to hold.
     *
     * <p>The paper leaves open which such piece. BiToS keeps the choice near the playhead, and random ties keep peers
     * that play in step from all requesting the same piece.
     */
    public static Prefetcher missingPieces(PrefetchContext context) {
        Availability availability = context.picking().availability();
        InFlightPieces inFlight = context.picking().inFlight();
        PiecePicker picker = BitosPicker.withRandomTies(context.picking());
        return new SinglePiecePrefetcher(context, Reason.MISSING, wanted -> {
            if (context.mode().current() == Mode.LARGE_NETWORK
                    || inFlight.unrequestedOf(wanted).intersects(availability.inNeighbourhood())) {
                return WantedPieces.NONE;
            }
            BitSet missing = context.chain().unheardOf(inFlight.unrequestedOf(wanted));
            return missing.isEmpty() ? WantedPieces.NONE : picker.pick(missing);
        });
    }

    /** Treats the origin as a seeder: requests what the policy's picker would ask of a neighbour with every piece. */
    public static Prefetcher asFromASeeder(PrefetchContext context) {
        InFlightPieces inFlight = context.picking().inFlight();
        return new SinglePiecePrefetcher(context, Reason.SEED, wanted -> {
            BitSet offer = inFlight.unrequestedOf(wanted);
            return offer.isEmpty() ? WantedPieces.NONE : context.picker().pick(offer);
        });
    }

    @Override
    public void plan(long now) {
        int piece = origin.isIdle() && origin.mayAsk(now) ? rule.choose(wanted) : WantedPieces.NONE;
        if (piece != WantedPieces.NONE) {
            origin.fetch(now, piece, reason);
        }
    }
}
