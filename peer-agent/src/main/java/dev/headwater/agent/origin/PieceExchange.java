package dev.headwater.agent.origin;

import dev.headwater.swarm.origin.OriginAnswer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One piece request under way, and what the origin has said of it so far. */
public final class PieceExchange {
    private final Consumer<OriginAnswer> onAnswer;
    private final Runnable onCall;
    private int piece;
    private boolean waiting;
    private boolean cancelled;
    private @Nullable Future<?> request;

    public PieceExchange(int asked, Consumer<OriginAnswer> onAnswer, Runnable onCall) {
        this.piece = asked;
        this.onAnswer = onAnswer;
        this.onCall = onCall;
    }

    /** The piece asked for, until the origin names another. */
    public int piece() {
        return piece;
    }

    /** Whether the answer was a wait or a referral, so that no piece is coming. */
    public boolean isWaiting() {
        return waiting;
    }

    /** Hangs up. The request then ends without a piece. */
    public void cancel() {
        cancelled = true;
        if (request != null) {
            request.cancel(true);
        }
    }

    boolean isCancelled() {
        return cancelled;
    }

    <T> CompletableFuture<T> carriedBy(CompletableFuture<T> sent) {
        request = sent;
        return sent;
    }

    void onAnswer(OriginAnswer answer) {
        waiting = !(answer instanceof OriginAnswer.Piece);
        piece = answer instanceof OriginAnswer.Piece granted ? granted.piece() : piece;
        onAnswer.accept(answer);
    }

    void onWaitEnded(boolean called) {
        if (called) {
            onCall.run();
        }
    }
}
