package dev.headwater.swarm.link;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.wire.Bitfields;
import dev.headwater.swarm.wire.Handshake;
import dev.headwater.swarm.wire.WireMessage;
import dev.headwater.swarm.wire.WireMessage.Flag;
import java.util.BitSet;

/**
 * Translates between {@link PeerMessage}s and {@link WireMessage}s once the handshakes are done. It also hides what
 * differs between clients: to the engine, every neighbour answers each request with a piece or a reject.
 *
 * <p>A message that breaks the protocol throws {@link FormatException}, and the caller must then close the link.
 */
public final class PeerLink {
    /** Where the link's output goes: wire messages to the transport, and whole messages and pieces to the session. */
    public interface Shell {
        void write(WireMessage message);

        void deliver(PeerMessage message);

        /** A whole piece, without padding, whose hash is not yet checked. */
        void deliverPiece(int piece, Bytes content);
    }

    private final PieceLayout layout;
    private final Handshake theirs;
    private final Shell shell;
    private final Extensions extensions;
    private final PieceAssembler downloads;
    private final UploadQueue uploads;

    public PeerLink(PieceLayout layout, Handshake theirs, Shell shell) {
        this.layout = layout;
        this.theirs = theirs;
        this.shell = shell;
        this.extensions = new Extensions(layout.pieceCount(), shell);
        this.downloads = new PieceAssembler(layout, shell);
        this.uploads = new UploadQueue(layout, theirs.fast(), shell);
    }

    /** The neighbour's requests for blocks, which wait here until an uploader serves them. */
    public UploadQueue uploads() {
        return uploads;
    }

    /** The first bytes of a piece that is being downloaded, as far as they have come. They are not yet checked. */
    public Bytes receivedPartOf(int piece) {
        return downloads.receivedPartOf(piece);
    }

    public void send(PeerMessage message) {
        if (message instanceof Signal signal) {
            send(signal);
        } else if (message instanceof PeerMessage.Holdings holdings) {
            sendHoldings(holdings.pieces());
        } else if (message instanceof PeerMessage.Have have) {
            shell.write(new WireMessage.Have(have.piece()));
        } else if (message instanceof PeerMessage.Request request) {
            downloads.request(request.piece());
        } else if (message instanceof PeerMessage.Cancel cancel) {
            downloads.cancel(cancel.piece());
        } else if (theirs.extensible()) {
            extensions.send(message);
        }
    }

    private void send(Signal signal) {
        switch (signal) {
            case CHOKE -> uploads.choke();
            case UNCHOKE -> uploads.unchoke();
            case INTERESTED -> shell.write(Flag.INTERESTED);
            case NOT_INTERESTED -> shell.write(Flag.NOT_INTERESTED);
        }
    }

    private void sendHoldings(BitSet pieces) {
        if (theirs.fast() && pieces.isEmpty()) {
            shell.write(Flag.HAVE_NONE);
        } else if (theirs.fast() && pieces.cardinality() == layout.pieceCount()) {
            shell.write(Flag.HAVE_ALL);
        } else {
            shell.write(new WireMessage.Bitfield(Bitfields.pack(pieces, layout.pieceCount())));
        }
    }

    public void receive(WireMessage message) {
        if (message instanceof Flag flag) {
            receive(flag);
        } else if (message instanceof WireMessage.Have have) {
            shell.deliver(new PeerMessage.Have(checkedPiece(have.piece(), layout.pieceCount())));
        } else if (message instanceof WireMessage.Bitfield bitfield) {
            shell.deliver(new PeerMessage.Holdings(Bitfields.unpack(bitfield.bits(), layout.pieceCount())));
        } else if (message instanceof WireMessage.Request request) {
            uploads.add(request.block());
        } else if (message instanceof WireMessage.Cancel cancel) {
            uploads.cancel(cancel.block());
        } else if (message instanceof WireMessage.Data data) {
            downloads.onData(data);
        } else if (message instanceof WireMessage.Reject reject) {
            requireFast();
            downloads.onReject(reject.block());
        } else if (message instanceof WireMessage.Extended extended) {
            extensions.receive(extended);
        }
    }

    private void receive(Flag flag) {
        switch (flag) {
            case CHOKE -> {
                shell.deliver(Signal.CHOKE);
                downloads.onChoke(theirs.fast());
            }
            case UNCHOKE -> shell.deliver(Signal.UNCHOKE);
            case INTERESTED -> shell.deliver(Signal.INTERESTED);
            case NOT_INTERESTED -> shell.deliver(Signal.NOT_INTERESTED);
            case HAVE_ALL, HAVE_NONE -> {
                requireFast();
                BitSet pieces = new BitSet();
                pieces.set(0, layout.pieceCount(), flag == Flag.HAVE_ALL);
                shell.deliver(new PeerMessage.Holdings(pieces));
            }
            case KEEP_ALIVE -> {
                // Receiving it has already reset the transport's idle timer.
            }
        }
    }

    private void requireFast() {
        if (!theirs.fast()) {
            throw new FormatException("a message of the fast extension, which the peer did not offer");
        }
    }

    static int checkedPiece(int piece, int pieceCount) {
        if (piece < 0 || piece >= pieceCount) {
            throw new FormatException("piece " + piece + " is not among the title's " + pieceCount);
        }
        return piece;
    }
}
