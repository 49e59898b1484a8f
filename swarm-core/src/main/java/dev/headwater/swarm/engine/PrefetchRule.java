package dev.headwater.swarm.engine;

import java.util.BitSet;

/** Says what to take from the origin ahead of need. It is asked only while nothing else is out with the origin. */
@FunctionalInterface
interface PrefetchRule {
    PrefetchRule NONE = wants -> Wants.NONE;

    /** A wanted piece, or {@link Wants#NONE}. */
    int choose(Wants wants);

    /** BASS (Uedera and Fujita, III-D): the next piece in order that no neighbour can be expected to bring. */
    static PrefetchRule inOrder(Availability availability) {
        return wants -> {
            int piece = wants.first();
            while (piece != Wants.NONE && availability.holdersOf(piece) > 0) {
                piece = wants.after(piece);
            }
            return piece;
        };
    }

    /** The piece that the peer would ask of a neighbour that had them all. */
    static PrefetchRule asFromASeeder(PiecePicker picker, Claims claims) {
        return wants -> {
            BitSet offer = claims.unclaimedOf(wants);
            return offer.isEmpty() ? Wants.NONE : picker.pick(wants, offer);
        };
    }
}
