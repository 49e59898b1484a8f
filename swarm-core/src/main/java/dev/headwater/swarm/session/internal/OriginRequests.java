package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The piece requests that are in flight to the origin. It makes sure that the engine hears once how each one ends. */
final class OriginRequests {
    private final OriginHttp origin;
    private final EngineDriver driver;
    private final PieceIntake intake;
    private final List<InFlight> inFlight = new ArrayList<>();

    OriginRequests(OriginHttp origin, EngineDriver driver, PieceIntake intake) {
        this.origin = origin;
        this.driver = driver;
        this.intake = intake;
    }

    /** If a neighbour has sent a part of the piece, only the rest is requested. */
    void send(Command.AskOrigin ask, @Nullable PartialPiece part) {
        InFlight request = new InFlight(ask.piece(), part);
        inFlight.add(request);
        request.abort = origin.requestPiece(ask, part == null ? 0 : part.start().length(), request);
    }

    /** A request that was told to wait is left open: it holds this peer's place in the origin's queue. */
    void cancel(int piece) {
        for (InFlight request : List.copyOf(inFlight)) {
            if (request.expectsPiece() && request.piece == piece) {
                inFlight.remove(request);
                request.abort.run();
            }
        }
    }

    private enum Stage {
        /** No answer has come yet, or the answer was that a piece follows. */
        EXPECTING_PIECE,
        /** The origin keeps the response open, and calls this peer through it when a slot is free. */
        QUEUED,
        /** The peer was referred to others, or has been called. Nothing more will come. */
        SETTLED
    }

    private final class InFlight implements OriginHttp.Listener {
        private final int askedPiece;
        private final @Nullable PartialPiece part;
        /** The origin may choose to send another piece than the one that was asked for. */
        private int piece;

        private Stage stage = Stage.EXPECTING_PIECE;
        private Runnable abort = () -> {};

        InFlight(int askedPiece, @Nullable PartialPiece part) {
            this.part = part;
            this.askedPiece = askedPiece;
            this.piece = askedPiece;
        }

        boolean expectsPiece() {
            return stage == Stage.EXPECTING_PIECE;
        }

        @Override
        public void onAnswer(OriginAnswer answer) {
            if (!inFlight.contains(this)) {
                return;
            }
            if (answer instanceof OriginAnswer.Piece granted) {
                piece = granted.piece();
            } else {
                stage = answer instanceof OriginAnswer.Wait ? Stage.QUEUED : Stage.SETTLED;
            }
            driver.submit((engine, now) -> engine.onOriginAnswer(now, askedPiece, answer));
        }

        @Override
        public void onCall() {
            if (stage == Stage.QUEUED) {
                stage = Stage.SETTLED;
                driver.submit(PeerEngine::onOriginCall);
            }
        }

        @Override
        public void onPiece(Bytes content) {
            if (!inFlight.remove(this)) {
                return;
            }
            if (part != null && piece == askedPiece && part.isCompletedBy(content)) {
                intake.onPieceFromBoth(part.link(), piece, part.joinedWith(content));
            } else {
                intake.onPieceFromOrigin(piece, content);
            }
        }

        @Override
        public void onNoPiece() {
            if (!inFlight.remove(this)) {
                return;
            }
            if (stage == Stage.EXPECTING_PIECE) {
                intake.onOriginFailure(piece);
            } else if (stage == Stage.QUEUED) {
                // The wait's time was up or its server has gone. Either way this peer is in no queue any more.
                driver.submit(PeerEngine::onOriginWaitEnded);
            }
        }
    }
}
