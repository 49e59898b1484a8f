package dev.headwater.swarm.wire;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The BitTorrent handshake: the first 68 bytes that each side of a connection sends.
 *
 * @param fast whether the sender supports the fast extension (BEP 6)
 * @param extensible whether it supports the extension protocol (BEP 10)
 */
public record Handshake(InfoHash infoHash, PeerId peerId, boolean fast, boolean extensible) {
    public static final int LENGTH = 68;

    private static final Bytes PROTOCOL_HEADER = Bytes.utf8("\u0013BitTorrent protocol");
    private static final long FAST_BIT = 1L << 2;
    private static final long EXTENSIBLE_BIT = 1L << 20;

    public static Handshake ours(InfoHash infoHash, PeerId peerId) {
        return new Handshake(infoHash, peerId, true, true);
    }

    /**
     * Consumes a handshake, or nothing while it is incomplete. Anything else fails on its first wrong byte: a client
     * that tries an encrypted handshake only falls back to plain text once the connection is closed.
     */
    public static Optional<Handshake> read(ByteBuffer input) {
        for (int i = 0; i < Math.min(PROTOCOL_HEADER.length(), input.remaining()); i++) {
            if (input.get(input.position() + i) != PROTOCOL_HEADER.at(i)) {
                throw new FormatException("not a plain BitTorrent handshake");
            }
        }
        if (input.remaining() < LENGTH) {
            return Optional.empty();
        }
        input.position(input.position() + PROTOCOL_HEADER.length());
        long reserved = input.getLong();
        return Optional.of(new Handshake(
                new InfoHash(Bytes.read(input, InfoHash.LENGTH)),
                new PeerId(Bytes.read(input, PeerId.LENGTH)),
                (reserved & FAST_BIT) != 0,
                (reserved & EXTENSIBLE_BIT) != 0));
    }

    public ByteBuffer encode() {
        return ByteBuffer.allocate(LENGTH)
                .put(PROTOCOL_HEADER.buffer())
                .putLong((fast ? FAST_BIT : 0) | (extensible ? EXTENSIBLE_BIT : 0))
                .put(infoHash.bytes().buffer())
                .put(peerId.bytes().buffer())
                .flip();
    }
}
