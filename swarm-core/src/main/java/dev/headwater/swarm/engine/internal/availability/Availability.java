package dev.headwater.swarm.engine.internal.availability;

import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;

/**
 * Which pieces each neighbour holds, and how many neighbours hold each piece. Uedera and Fujita call this the local
 * piece availability (LPA).
 */
public final class Availability {
    private final PerNeighbour<BitSet> bitfields;
    private final Set<Neighbour> withBitfield = new HashSet<>();
    private final int[] holders;
    private final BitSet inNeighbourhood = new BitSet();

    public Availability(int pieceCount, Neighbours neighbours) {
        this.bitfields = neighbours.attach(BitSet::new);
        this.holders = new int[pieceCount];
    }

    public void onBitfield(Neighbour from, BitSet pieces) {
        onLeft(from);
        withBitfield.add(from);
        for (int piece = pieces.nextSetBit(0); piece >= 0; piece = pieces.nextSetBit(piece + 1)) {
            onHave(from, piece);
        }
    }

    public void onHave(Neighbour from, int piece) {
        BitSet pieces = piecesOf(from);
        if (!pieces.get(piece)) {
            pieces.set(piece);
            holders[piece]++;
            inNeighbourhood.set(piece);
        }
    }

    public void onDontHave(Neighbour from, int piece) {
        BitSet pieces = piecesOf(from);
        if (pieces.get(piece)) {
            pieces.clear(piece);
            holders[piece]--;
            inNeighbourhood.set(piece, holders[piece] > 0);
        }
    }

    public void onLeft(Neighbour neighbour) {
        withBitfield.remove(neighbour);
        BitSet pieces = piecesOf(neighbour);
        for (int piece = pieces.nextSetBit(0); piece >= 0; piece = pieces.nextSetBit(piece + 1)) {
            onDontHave(neighbour, piece);
        }
    }

    /** Whether the neighbour has sent its opening bitfield yet. */
    public boolean hasBitfieldOf(Neighbour neighbour) {
        return withBitfield.contains(neighbour);
    }

    /** The pieces that the neighbour holds. The caller must not change the set. */
    public BitSet piecesOf(Neighbour neighbour) {
        return bitfields.of(neighbour);
    }

    /** How many neighbours hold the piece. */
    public int holdersOf(int piece) {
        return holders[piece];
    }

    /** The pieces that at least one neighbour holds. The caller must not change the set. */
    public BitSet inNeighbourhood() {
        return inNeighbourhood;
    }
}
