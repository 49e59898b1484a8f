package dev.headwater.agent.origin;

import dev.headwater.swarm.origin.OriginAnswer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** One piece request in flight, and what the origin has answered so far. */
public final class PieceExchange {
    private final Consumer<OriginAnswer> onAnswer;
    private final Runnable onCall;
    private final IntConsumer onStreams;
    private int piece;
    private boolean waiting;
    private boolean cancelled;
    private @Nullable Future<?> request;

    public PieceExchange(int asked, Consumer<OriginAnswer> onAnswer, Runnable onCall) {
        this(asked, onAnswer, onCall, streams -> {});
    }

    /**
     * @param onCall runs if the origin cuts a wait short
     * @param onStreams hears how many viewers the origin could carry, if it has an egress limit
     */
    public PieceExchange(int asked, Consumer<OriginAnswer> onAnswer, Runnable onCall, IntConsumer onStreams) {
        this.piece = asked;
        this.onAnswer = onAnswer;
        this.onCall = onCall;
        this.onStreams = onStreams;
    }

    /** The piece asked for, until the origin names another. */
    public int piece() {
        return piece;
    }

    /** Whether the answer was a wait or a referral, so that no piece is coming. */
    public boolean isWaiting() {
        return waiting;
    }

    /** Closes the connection. The request then ends without a piece. */
    public void cancel() {
        cancelled = true;
        if (request != null) {
            request.cancel(true);
        }
    }

    boolean isCancelled() {
        return cancelled;
    }

    /** Notes the HTTP request that {@link #cancel()} must abort. After a redirect to a CDN there is a second one. */
    <T> CompletableFuture<T> track(CompletableFuture<T> sent) {
        request = sent;
        return sent;
    }

    void onAnswer(OriginAnswer answer) {
        waiting = !(answer instanceof OriginAnswer.Piece);
        piece = answer instanceof OriginAnswer.Piece granted ? granted.piece() : piece;
        onAnswer.accept(answer);
    }

    void onStreams(int streams) {
        onStreams.accept(streams);
    }

    void onCall() {
        onCall.run();
    }
}
