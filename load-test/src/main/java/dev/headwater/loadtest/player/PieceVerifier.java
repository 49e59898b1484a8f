package dev.headwater.loadtest.player;

import dev.headwater.agent.http.Head;
import dev.headwater.agent.http.Receiver;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import java.nio.ByteBuffer;

/**
 * Receives the response for a range of whole pieces, and verifies each piece against the title's hashes as it arrives.
 */
final class PieceVerifier implements Receiver {

    private final Manifest manifest;
    private final int lastPiece;
    private final Listener listener;
    private int piece;
    private ByteBuffer pieceBuffer = ByteBuffer.allocate(0);

    /** Is told of the response's progress. */
    interface Listener {

        void onBytes(int count);

        void onPiece();
    }

    /** The response has a status that does not carry the requested range. */
    static final class UnexpectedStatus extends RuntimeException {

        final long retryAfterMillis;

        UnexpectedStatus(Head head) {
            super("status " + head.status(), null, false, false);
            this.retryAfterMillis = head.header("Retry-After")
                    .filter(seconds -> seconds.matches("\\d{1,2}"))
                    .map(seconds -> 1000 * Long.parseLong(seconds))
                    .orElse(0L);
        }
    }

    /** The player received bytes that are not the title's. */
    static final class WrongBytes extends RuntimeException {

        WrongBytes() {
            super("wrong bytes", null, false, false);
        }
    }

    PieceVerifier(Manifest manifest, int firstPiece, int lastPiece, Listener listener) {
        this.manifest = manifest;
        this.piece = firstPiece;
        this.lastPiece = lastPiece;
        this.listener = listener;
    }

    boolean isComplete() {
        return piece > lastPiece;
    }

    @Override
    public void onHead(Head head) {
        boolean isWholeFile = head.status() == 200 && manifest.layout().offsetInFile(piece) == 0;
        if (head.status() != 206 && !isWholeFile) {
            throw new UnexpectedStatus(head);
        }
    }

    @Override
    public void onContent(ByteBuffer content) {
        listener.onBytes(content.remaining());
        while (content.hasRemaining()) {
            if (isComplete()) {
                throw new WrongBytes();
            }
            if (!pieceBuffer.hasRemaining()) {
                pieceBuffer = ByteBuffer.allocate(manifest.layout().lengthOf(piece));
            }
            int count = Math.min(content.remaining(), pieceBuffer.remaining());
            pieceBuffer.put(content.slice(content.position(), count));
            content.position(content.position() + count);
            if (!pieceBuffer.hasRemaining()) {
                verifyPiece();
            }
        }
    }

    private void verifyPiece() {
        if (!Hashes.isGenuine(manifest.metainfo(), piece, Bytes.adopt(pieceBuffer.array()))) {
            throw new WrongBytes();
        }
        piece++;
        listener.onPiece();
    }
}
