package dev.headwater.agent.origin;

import dev.headwater.swarm.origin.OriginAnswer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** One piece request under way, and what the origin has said of it so far. */
public final class PieceExchange {
    private final Consumer<OriginAnswer> onAnswer;
    private final Runnable onCall;
    private final Runnable onWaitEnded;
    private final IntConsumer onStreams;
    private int piece;
    private boolean waiting;
    private boolean isInLine;
    private boolean cancelled;
    private @Nullable Future<?> request;

    public PieceExchange(int asked, Consumer<OriginAnswer> onAnswer, Runnable onCall) {
        this(asked, onAnswer, onCall, () -> {}, streams -> {});
    }

    /**
     * A wait ends in {@code onCall}, or else in {@code onWaitEnded}, even if its connection breaks. {@code onStreams}
     * hears how many viewers the origin could carry.
     */
    public PieceExchange(
            int asked, Consumer<OriginAnswer> onAnswer, Runnable onCall, Runnable onWaitEnded, IntConsumer onStreams) {
        this.onWaitEnded = onWaitEnded;
        this.onStreams = onStreams;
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
        isInLine = answer instanceof OriginAnswer.Wait;
        onAnswer.accept(answer);
    }

    void onStreams(int streams) {
        onStreams.accept(streams);
    }

    void onWaitEnded(boolean called) {
        if (isInLine) {
            isInLine = false;
            (called ? onCall : onWaitEnded).run();
        }
    }
}
