package dev.headwater.swarm.wire;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.util.BitSet;

/**
 * Converts sets of pieces to and from BitTorrent bitfields, in which the first piece is the first byte's highest bit.
 */
public final class Bitfields {
    private Bitfields() {}

    public static Bytes pack(BitSet pieces, int pieceCount) {
        byte[] bits = new byte[(pieceCount + 7) / 8];
        for (int piece = pieces.nextSetBit(0); piece >= 0; piece = pieces.nextSetBit(piece + 1)) {
            bits[piece / 8] |= (byte) (0x80 >> (piece % 8));
        }
        return Bytes.adopt(bits);
    }

    public static BitSet unpack(Bytes bits, int pieceCount) {
        if (bits.length() != (pieceCount + 7) / 8) {
            throw new FormatException(
                    "a bitfield of " + bits.length() + " bytes does not fit " + pieceCount + " pieces");
        }
        BitSet pieces = new BitSet(pieceCount);
        for (int piece = 0; piece < bits.length() * 8; piece++) {
            pieces.set(piece, (bits.at(piece / 8) & (0x80 >> (piece % 8))) != 0);
        }
        if (pieces.length() > pieceCount) {
            throw new FormatException("a bitfield has a spare bit set");
        }
        return pieces;
    }
}
