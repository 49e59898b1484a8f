package dev.headwater.swarm.wire;

/** A part of a piece: the unit that the wire asks for and sends. */
public record Block(int piece, int offset, int length) {
    /** What every client asks for, and the most that Headwater serves at once. */
    public static final int MAX_LENGTH = 16 << 10;
}
