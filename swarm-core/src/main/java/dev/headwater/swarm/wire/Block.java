package dev.headwater.swarm.wire;

/** A part of a piece: the unit that peers request and send. */
public record Block(int piece, int offset, int length) {
    /** The block size that every client requests, and the largest that Headwater serves. */
    public static final int MAX_LENGTH = 16 << 10;
}
