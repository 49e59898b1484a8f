package dev.headwater.swarm.wire;

import dev.headwater.swarm.format.Bytes;

/** A message of the peer wire protocol, which is anything that follows the handshake. */
public sealed interface WireMessage {
    enum Flag implements WireMessage {
        KEEP_ALIVE,
        CHOKE,
        UNCHOKE,
        INTERESTED,
        NOT_INTERESTED,
        HAVE_ALL,
        HAVE_NONE
    }

    record Have(int piece) implements WireMessage {}

    record Bitfield(Bytes bits) implements WireMessage {}

    record Request(Block block) implements WireMessage {}

    record Cancel(Block block) implements WireMessage {}

    record Reject(Block block) implements WireMessage {}

    /** BEP 3 calls this message "piece", though it carries a block. */
    record Data(int piece, int offset, Bytes content) implements WireMessage {
        public Block block() {
            return new Block(piece, offset, content.length());
        }
    }

    record Extended(int extension, Bytes payload) implements WireMessage {}

    /** A message that Headwater ignores: suggest, allowed fast, a DHT port, or a type that it does not know. */
    record Other(int type, Bytes payload) implements WireMessage {}
}
