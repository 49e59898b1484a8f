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

/** Fetches what its {@link Playback} wants, one request at a time, as hls.js would. It lives on one event loop. */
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
    private long restsUntil = Long.MIN_VALUE;
    private long fedAt = now();
    private int stallsTold;
    private boolean toldStartup;

    /**
     * Where a player reads, and how.
     *
     * @param url an agent's gateway, or the origin
     * @param sendsCmcd as a plain viewer must, to be counted and to be told from the others at its address
     * @param patienceMillis how long it waits with no piece coming before it gives up
     */
    public record Source(URI url, Connections connections, EventLoop loop, boolean sendsCmcd, long patienceMillis) {}

    /** Hears, on the player's loop, what its score leaves out. */
    public interface Listener {

        default void onBytes(int count) {}

        default void onWrongBytes() {}

        default void onFailure(String cause) {}
    }

    /** The viewer arrives now. Call it, and all else, on the source's loop. */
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

    /** If its source has all the rest, it reads that now. Returns whether it needs the source no more. */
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
            fedAt = now;
        } else if (now - fedAt >= source.patienceMillis()) {
            playback.giveUp();
        }
        if (download != null && !download.isStillWanted()) {
            download.cancel();
        }
        if (download == null && playback.wanted() != Playback.NOTHING && now >= restsUntil) {
            download = new Download();
        }
        if (timer != null) {
            timer.cancel(false);
        }
        if (playback.score().state().isOver()) {
            ended.complete(playback.score());
        } else {
            long wakeAt =
                    Math.min(playback.nextWakeUp(), restsUntil > now ? restsUntil : fedAt + source.patienceMillis());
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
        boolean tellsStartup = !toldStartup && score.state() != Score.State.STARTING;
        boolean hasStalled = score.stalls() > stallsTold;
        toldStartup |= tellsStartup;
        stallsTold = score.stalls();
        request = request.with("CMCD-Object", isMedia ? "ot=av" : "ot=o")
                .with(
                        "CMCD-Request",
                        "bl=" + playback.bufferedMillis() / 100 * 100
                                + (score.state() == Score.State.PLAYING ? "" : ",su"))
                .with(
                        "CMCD-Session",
                        (tellsStartup ? "msd=" + score.startupMillis() + "," : "") + "sid=\"" + session + "\",v=2");
        return hasStalled ? request.with("CMCD-Status", "bs") : request;
    }

    private static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    /** The request for what is left of the wanted part. */
    private final class Download implements PartReader.Listener {

        private final int part = playback.wanted();
        private final int seeks = playback.score().seeks();
        private final PartReader reader;
        private final CompletableFuture<Void> exchange;

        Download() {
            Programme.Part whole = programme.parts().get(part);
            int first = whole.firstPiece() + playback.piecesOfWanted();
            reader = new PartReader(programme.manifest(), first, whole.lastPiece(), this);
            exchange = source.connections()
                    .send(requestFor(first, whole.lastPiece(), part >= programme.opening()), reader);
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
            fedAt = now();
            playback.advance(fedAt);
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
            if (cause instanceof PartReader.WrongBytes) {
                listener.onWrongBytes();
            } else if (!reader.isWhole()) {
                listener.onFailure(failure == null ? "an answer was too short" : Fetcher.causeOf(failure));
            }
            if (!reader.isWhole()) {
                restsUntil = now()
                        + Math.max(
                                RETRY_MILLIS,
                                cause instanceof PartReader.Refused refused ? refused.retryAfterMillis : 0);
            }
            step();
        }
    }
}
