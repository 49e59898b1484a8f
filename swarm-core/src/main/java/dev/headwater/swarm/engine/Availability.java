package dev.headwater.swarm.engine;

import java.util.BitSet;

/** Local piece availability (LPA): for each piece, how many neighbours hold it. */
final class Availability {
    private final int[] holders;
    private final BitSet anywhere = new BitSet();

    Availability(int pieceCount) {
        this.holders = new int[pieceCount];
    }

    void onHoldings(Neighbour from, BitSet pieces) {
        onLeft(from);
        from.toldHoldings = true;
        for (int piece = pieces.nextSetBit(0); piece >= 0; piece = pieces.nextSetBit(piece + 1)) {
            onHave(from, piece);
        }
    }

    void onHave(Neighbour from, int piece) {
        if (!from.pieces.get(piece)) {
            from.pieces.set(piece);
            holders[piece]++;
            anywhere.set(piece);
        }
    }

    void onDontHave(Neighbour from, int piece) {
        if (from.pieces.get(piece)) {
            from.pieces.clear(piece);
            holders[piece]--;
            anywhere.set(piece, holders[piece] > 0);
        }
    }

    void onLeft(Neighbour neighbour) {
        for (int piece = neighbour.pieces.nextSetBit(0); piece >= 0; piece = neighbour.pieces.nextSetBit(piece + 1)) {
            onDontHave(neighbour, piece);
        }
    }

    int holdersOf(int piece) {
        return holders[piece];
    }

    /** The pieces that at least one neighbour holds. */
    BitSet anywhere() {
        return anywhere;
    }
}
