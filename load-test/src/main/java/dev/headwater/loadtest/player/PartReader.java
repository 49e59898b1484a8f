package dev.headwater.loadtest.player;

import dev.headwater.agent.http.Head;
import dev.headwater.agent.http.Receiver;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import java.nio.ByteBuffer;

/** Takes the answer for a range of whole pieces, and checks each against the title's hashes as it comes. */
final class PartReader implements Receiver {

    private final Manifest manifest;
    private final int lastPiece;
    private final Listener listener;
    private int piece;
    private ByteBuffer gathered = ByteBuffer.allocate(0);

    /** Hears how the answer goes. */
    interface Listener {

        void onBytes(int count);

        void onPiece();
    }

    /** The answer is not the bytes that were asked for. */
    static final class Refused extends RuntimeException {

        final long retryAfterMillis;

        Refused(Head head) {
            super("status " + head.status(), null, false, false);
            this.retryAfterMillis = head.header("Retry-After")
                    .filter(seconds -> seconds.matches("\\d{1,2}"))
                    .map(seconds -> 1000 * Long.parseLong(seconds))
                    .orElse(0L);
        }
    }

    /** Bytes have reached a player that are not the title's. */
    static final class WrongBytes extends RuntimeException {

        WrongBytes() {
            super("wrong bytes", null, false, false);
        }
    }

    PartReader(Manifest manifest, int firstPiece, int lastPiece, Listener listener) {
        this.manifest = manifest;
        this.piece = firstPiece;
        this.lastPiece = lastPiece;
        this.listener = listener;
    }

    boolean isWhole() {
        return piece > lastPiece;
    }

    @Override
    public void onHead(Head head) {
        boolean isWholeFile = head.status() == 200 && manifest.layout().offsetInFile(piece) == 0;
        if (head.status() != 206 && !isWholeFile) {
            throw new Refused(head);
        }
    }

    @Override
    public void onContent(ByteBuffer content) {
        listener.onBytes(content.remaining());
        while (content.hasRemaining()) {
            if (isWhole()) {
                throw new WrongBytes();
            }
            if (!gathered.hasRemaining()) {
                gathered = ByteBuffer.allocate(manifest.layout().lengthOf(piece));
            }
            int count = Math.min(content.remaining(), gathered.remaining());
            gathered.put(content.slice(content.position(), count));
            content.position(content.position() + count);
            if (!gathered.hasRemaining()) {
                check();
            }
        }
    }

    private void check() {
        if (!Hashes.isGenuine(manifest.metainfo(), piece, Bytes.adopt(gathered.array()))) {
            throw new WrongBytes();
        }
        piece++;
        listener.onPiece();
    }
}
