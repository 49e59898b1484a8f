package dev.headwater.swarm.title;

import dev.headwater.swarm.format.Bytes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Computes a torrent's hashes on a JVM. The engine never hashes, and a tab uses the browser's SHA-1. */
public final class Hashes {
    private static final byte[] ZEROS = new byte[16 << 10];

    private Hashes() {}

    public static InfoHash ofInfo(Metainfo metainfo) {
        MessageDigest sha1 = digest("SHA-1");
        metainfo.info().encode().lendTo(sha1::update);
        return new InfoHash(Bytes.adopt(sha1.digest()));
    }

    /** The hash of a piece, given its content without the padding. */
    public static Bytes ofPiece(PieceLayout layout, int piece, ByteBuffer content) {
        MessageDigest sha1 = digest("SHA-1");
        int padding = layout.paddedLengthOf(piece) - content.remaining();
        sha1.update(content);
        return padded(sha1, padding);
    }

    /** Whether the content has the length and the hash that the metainfo gives for the piece. */
    public static boolean isGenuine(Metainfo metainfo, int piece, Bytes content) {
        if (content.length() != metainfo.layout().lengthOf(piece)) {
            return false;
        }
        MessageDigest sha1 = digest("SHA-1");
        content.lendTo(sha1::update);
        return padded(sha1, metainfo.layout().paddedLengthOf(piece) - content.length())
                .equals(metainfo.hashOf(piece));
    }

    private static Bytes padded(MessageDigest sha1, int padding) {
        for (int left = padding; left > 0; left -= ZEROS.length) {
            sha1.update(ZEROS, 0, Math.min(left, ZEROS.length));
        }
        return Bytes.adopt(sha1.digest());
    }

    /** A strong HTTP entity tag for a document that is made in memory. */
    public static String etagOf(Bytes document) {
        MessageDigest sha256 = digest("SHA-256");
        sha256.update(document.buffer());
        return "\"" + Bytes.adopt(sha256.digest()).slice(0, 16).hex() + "\"";
    }

    /** A digest that every JDK is required to have. */
    public static MessageDigest digest(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
