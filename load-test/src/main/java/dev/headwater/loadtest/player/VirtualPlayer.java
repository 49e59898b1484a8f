package dev.headwater.loadtest.player;

import dev.headwater.agent.http.Connections;
import dev.headwater.agent.http.Request;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.PieceLayout;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.net.URI;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A video player without a decoder. It fetches the segments that its {@link Playback} model asks for, one request at a
 * time as hls.js does. It must be used on its source's event loop.
 */
public final class VirtualPlayer {

    private static final long RETRY_MILLIS = 1_000;

    private final Programme programme;
    private final Source source;
    private final Listener listener;
    private final Playback playback;
    private final String session = UUID.randomUUID().toString();
    private final CompletableFuture<Score> ended = new CompletableFuture<>();
    private @Nullable Download download;
    private @Nullable Future<?> timer;
    private long retryAtMillis = Long.MIN_VALUE;
    private long lastProgressMillis = now();
    private int stallsReported;
    private boolean hasReportedStartup;

    /**
     * Where a player reads from, and how.
     *
     * @param url an agent's gateway, or the origin
     * @param sendsCmcd whether requests carry CMCD, which the origin needs in order to count a viewer that has no agent
     *     and to tell it from others at the same address
     * @param patienceMillis how long the player waits without receiving a piece before it gives up
     */
    public record Source(URI url, Connections connections, EventLoop loop, boolean sendsCmcd, long patienceMillis) {}

    /**
     * Is told of the bytes and errors that a {@link Score} does not include. It is called on the player's event loop.
     */
    public interface Listener {

        default void onBytes(int count) {}

        default void onWrongBytes() {}

        default void onFailure(String cause) {}
    }

    /** Starts playing at once. The constructor and all methods must be called on the source's event loop. */
    public VirtualPlayer(Programme programme, Habits habits, Source source, Listener listener) {
        this.programme = programme;
        this.source = source;
        this.listener = listener;
        this.playback = new Playback(programme, habits, now());
        source.loop().execute(this::step);
    }

    public CompletableFuture<Score> ended() {
        return ended;
    }

    public Score score() {
        playback.advance(now());
        return playback.score();
    }

    public void stop() {
        playback.advance(now());
        playback.stop();
        step();
    }

    /**
     * Reads the rest of the title at once if the source holds all of it. Returns whether the player has finished
     * reading, and so no longer needs the source.
     */
    public boolean readAheadIf(IntPredicate isHeld) {
        if (score().state() != Score.State.PLAYING) {
            return false;
        }
        if (playback.unread().stream()
                .allMatch(part -> IntStream.rangeClosed(part.firstPiece(), part.lastPiece())
                        .allMatch(isHeld))) {
            playback.readToTheEnd();
            step();
        }
        return playback.unread().isEmpty();
    }

    private void step() {
        long now = now();
        playback.advance(now);
        if (playback.wanted() == Playback.NOTHING) {
            lastProgressMillis = now;
        } else if (now - lastProgressMillis >= source.patienceMillis()) {
            playback.giveUp();
        }
        if (download != null && !download.isStillWanted()) {
            download.cancel();
        }
        if (download == null && playback.wanted() != Playback.NOTHING && now >= retryAtMillis) {
            download = new Download();
        }
        if (timer != null) {
            timer.cancel(false);
        }
        if (playback.score().state().isOver()) {
            ended.complete(playback.score());
        } else {
            long wakeAt = Math.min(
                    playback.nextWakeUp(),
                    retryAtMillis > now ? retryAtMillis : lastProgressMillis + source.patienceMillis());
            timer = source.loop().schedule(this::step, wakeAt - now, TimeUnit.MILLISECONDS);
        }
    }

    private Request requestFor(int firstPiece, int lastPiece, boolean isMedia) {
        PieceLayout layout = programme.manifest().layout();
        TitlePath file = new TitlePath(
                programme.manifest().id(),
                layout.files().get(layout.fileOf(firstPiece)).path());
        long last = layout.offsetInFile(lastPiece) + layout.lengthOf(lastPiece) - 1;
        Request request = new Request(
                "GET",
                URI.create(source.url() + file.encoded()),
                Map.of("Range", "bytes=" + layout.offsetInFile(firstPiece) + "-" + last));
        if (!source.sendsCmcd()) {
            return request;
        }
        Score score = playback.score();
        boolean reportsStartup = !hasReportedStartup && score.state() != Score.State.STARTING;
        boolean hasStalled = score.stalls() > stallsReported;
        hasReportedStartup |= reportsStartup;
        stallsReported = score.stalls();
        request = request.with("CMCD-Object", isMedia ? "ot=av" : "ot=o")
                .with(
                        "CMCD-Request",
                        "bl=" + playback.bufferedMillis() / 100 * 100
                                + (score.state() == Score.State.PLAYING ? "" : ",su"))
                .with(
                        "CMCD-Session",
                        (reportsStartup ? "msd=" + score.startupMillis() + "," : "") + "sid=\"" + session + "\",v=2");
        return hasStalled ? request.with("CMCD-Status", "bs") : request;
    }

    private static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    /** The request for the pieces of the wanted part that have not arrived yet. */
    private final class Download implements PieceVerifier.Listener {

        private final int part = playback.wanted();
        private final int seeks = playback.score().seeks();
        private final PieceVerifier verifier;
        private final CompletableFuture<Void> exchange;

        Download() {
            Programme.Part wanted = programme.parts().get(part);
            int first = wanted.firstPiece() + playback.piecesOfWanted();
            verifier = new PieceVerifier(programme.manifest(), first, wanted.lastPiece(), this);
            exchange = source.connections()
                    .send(requestFor(first, wanted.lastPiece(), part >= programme.opening()), verifier);
            exchange.whenComplete((done, failure) -> onEnded(failure));
        }

        boolean isStillWanted() {
            return playback.wanted() == part && playback.score().seeks() == seeks;
        }

        void cancel() {
            download = null;
            exchange.cancel(false);
        }

        @Override
        public void onBytes(int count) {
            listener.onBytes(count);
        }

        @Override
        public void onPiece() {
            lastProgressMillis = now();
            playback.advance(lastProgressMillis);
            if (isStillWanted()) {
                playback.onPiece();
            }
        }

        private void onEnded(@Nullable Throwable failure) {
            if (exchange.isCancelled()) {
                return;
            }
            download = null;
            Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
            if (cause instanceof PieceVerifier.WrongBytes) {
                listener.onWrongBytes();
            } else if (!verifier.isComplete()) {
                listener.onFailure(failure == null ? "a response was too short" : Fetcher.causeOf(failure));
            }
            if (!verifier.isComplete()) {
                retryAtMillis = now()
                        + Math.max(
                                RETRY_MILLIS,
                                cause instanceof PieceVerifier.UnexpectedStatus unexpected
                                        ? unexpected.retryAfterMillis
                                        : 0);
            }
            step();
        }
    }
}
