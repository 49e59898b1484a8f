package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.PlayerState;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.PieceTimes;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns what the players read and say into what the rest of the engine needs to know: which pieces are wanted, and how
 * soon.
 */
public final class PlaybackDemand {
    /** With no read for this long, the viewer has paused or left, and nothing more is fetched ahead. */
    static final long IDLE_MILLIS = 30_000;

    private final PieceTimes times;
    private final long lookAheadMillis;
    private final Rules rules;

    private final Outbox outbox;
    private final BitSet held;
    private final PlayerCursors cursors;
    private final OpenReads readers;
    private final PeerWaitBudget waitBudget;
    private final WantedPieces wanted;

    private @Nullable PlayerState player;
    /** Under a player that says where it is, nothing that starts before this is wanted. */
    private long wantedFromMillis;

    private long quickestDownloadMillis = Long.MAX_VALUE;
    private long firstReadMillis = Long.MAX_VALUE;
    private long firstReadAt = Outbox.NEVER;
    private boolean movedOn;
    private boolean turned;
    private boolean loading = true;
    private int maxPiecesAhead;
    private long lastReadAt;
    private long advancedTo;

    /** The constants in which policies differ. */
    public record Rules(double maxShare, LatePieces latePieces, long soonReadMillis) {}

    /** What becomes of a missing piece as the playhead reaches it, under a player that skips late pieces. */
    public enum LatePieces {
        /** It stays wanted, because the peer is to end up with the whole title. */
        KEEP,
        /** It is dropped once it is late, and no sooner, since the origin may be far faster than any neighbour. */
        DROP_WHEN_LATE,
        /** It is dropped when less time is left than the fastest download so far took (Vlavianos et al., V-A). */
        DROP_WHEN_TOO_NEAR
    }

    public PlaybackDemand(EngineConfig config, Rules rules, BitSet held, Outbox outbox, long now) {
        this.times = config.times();
        this.rules = rules;
        this.lookAheadMillis = config.tuning().millis(Setting.LOOK_AHEAD);
        this.maxPiecesAhead = config.maxPiecesAhead();
        this.outbox = outbox;
        this.held = held;
        this.cursors = new PlayerCursors(times);
        this.readers = new OpenReads(held);
        this.waitBudget = new PeerWaitBudget(config.tuning().millis(Setting.READER_PATIENCE));
        this.wanted = new WantedPieces(times, held, rules.maxShare());
        this.lastReadAt = now;
        this.advancedTo = now;
    }

    /** Lets the time since the last event pass, under the conditions that held then. */
    public void advance(long now) {
        cursors.advance(now - advancedTo);
        waitBudget.advance(now - advancedTo, readers.areBlocked());
        advancedTo = now;
    }

    public void onRead(long now, int reader, Read read) {
        lastReadAt = now;
        OptionalInt telling = IntStream.rangeClosed(firstPieceThatShowsPosition(read), read.lastPiece())
                .filter(times::tellsPosition)
                .findFirst();
        PlayerCursor cursor = telling.isPresent()
                ? follow(now, telling.getAsInt(), read)
                : cursors.all().get(0);
        readers.move(reader, read, cursor);
        if (times.isTimed(read.firstPiece())) {
            firstReadAt = Math.min(firstReadAt, now);
        }
    }

    /** x */
    private static int firstPieceThatShowsPosition(Read read) {
        return read.startsMidPiece() ? Math.min(read.firstPiece() + 1, read.lastPiece()) : read.firstPiece();
    }

    public void onPlayer(PlayerState state) {
        boolean switched = player == null || player.track() != state.track();
        boolean stoppedBehind = !state.playing() && state.positionMillis() < wantedFromMillis;
        boolean sought = playhead().onTold(state);
        turned |= player != null && (sought || switched);
        if (sought || switched || stoppedBehind) {
            wanted.forgetEvictions();
            wanted.useTracks(List.of(state.track()), piece -> true);
            wantedFromMillis = wanted.order().startAround(state.positionMillis());
        }
        player = state;
    }

    private PlayerCursor follow(long now, int piece, Read read) {
        long startMillis = times.startMillis(piece);
        movedOn |= startMillis > firstReadMillis;
        firstReadMillis = Math.min(firstReadMillis, startMillis);
        if (player != null) {
            playhead().onRequest(startMillis, times.endMillis(piece));
            return cursors.served();
        }
        PlayerCursor cursor = cursors.takenBy(now, piece);
        if (cursor == null) {
            cursor = cursors.addAfterSeek();
            wanted.forgetEvictions();
            turned = true;
        }
        PlayerCursor.Change change = cursor.follow(now, piece);
        turned |= change == PlayerCursor.Change.DROPPED;
        if (read.toldBufferMillis() != Read.UNTOLD) {
            cursor.playhead().correctTo(startMillis - read.toldBufferMillis());
        }
        if (read.isTimedByPlayer() && times.ladders().isAdaptive(times.trackOf(piece))) {
            waitBudget.onAdaptiveRead(
                    times.endMillis(piece) - startMillis, times.ladders().stepUpFrom(times.trackOf(piece)));
        }
        boolean isAnother = cursors.serveTheNeediest(each -> each.bufferedMillis(held, lookAheadMillis));
        PlayerCursor served = cursors.served();
        if (isAnother || (cursor.equals(served) && change != PlayerCursor.Change.NONE)) {
            wanted.useTracks(served.tracks(), served::hasAhead);
        }
        wantAheadOf(served);
        return cursor;
    }

    public void onLoading(long now, boolean isLoading) {
        loading = isLoading;
        turned |= !isLoading;
        lastReadAt = now;
        if (player == null) {
            wantAheadOf(cursors.served());
        }
    }

    private void wantAheadOf(PlayerCursor cursor) {
        want(cursor.fromMillis(), cursor.toMillis(lookAheadMillis));
    }

    private void want(long fromMillis, long toMillis) {
        wanted.span(fromMillis, toMillis, loading ? maxPiecesAhead : 0);
    }

    public void onRoomAhead(int pieces) {
        maxPiecesAhead = pieces;
    }

    public void onReadEnded(int reader) {
        turned |= readers.close(reader);
    }

    public void onPiece(int piece, boolean fromPeer) {
        if (fromPeer && times.startMillis(piece) <= playheadFor(piece).requestedUpToMillis() + rules.soonReadMillis()) {
            waitBudget.onDeliveryByPeer(times.playMillis(piece));
        }
        wanted.onHeld(piece);
        readers.refresh();
    }

    public void onDownloadTime(long millis) {
        quickestDownloadMillis = Math.min(quickestDownloadMillis, millis);
    }

    public void onPieceLost(int piece) {
        wanted.onEvicted(piece);
    }

    public void plan(long now) {
        readers.refresh();
        if (player != null) {
            followPlayer(now, player);
            return;
        }
        for (PlayerCursor cursor : cursors.all()) {
            cursor.playhead()
                    .hinderAt(readers.awaitedBy(cursor)
                            .filter(times::isTimed)
                            .mapToLong(times::startMillis)
                            .min());
        }
        if (wanted.first() != WantedPieces.NONE
                && !readers.areBlocked()
                && outbox.isDue(lastReadAt + IDLE_MILLIS, now)) {
            wanted.clear();
        }
    }

    /** A piece is hopeless when less time is left than any piece has yet taken to come (Vlavianos et al., V-A). */
    private void followPlayer(long now, PlayerState state) {
        long position = playhead().positionMillis();
        boolean drops = rules.latePieces() != LatePieces.KEEP && state.skipsLatePieces() && state.playing();
        boolean predicts =
                rules.latePieces() == LatePieces.DROP_WHEN_TOO_NEAR && quickestDownloadMillis != Long.MAX_VALUE;
        long hopelessMillis = predicts ? quickestDownloadMillis : 0;
        if (drops) {
            wantedFromMillis = Math.max(wantedFromMillis, position + hopelessMillis);
        }
        want(wantedFromMillis, position + lookAheadMillis);
        if (drops && wanted.first() != WantedPieces.NONE) {
            outbox.wakeAt(now + timeLeftMillis(wanted.first()) - hopelessMillis + 1);
        }
        long untilInReach =
                wanted.nextToEnter() == WantedPieces.NONE ? 0 : timeLeftMillis(wanted.nextToEnter()) - lookAheadMillis;
        if (state.playing() && untilInReach > 0) {
            outbox.wakeAt(now + untilInReach);
        }
    }

    /** Whether a player has read on from where it began, and so is past starting whatever the start-up rule says. */
    boolean hasPlaybackStarted() {
        return movedOn || (player != null && player.playing());
    }

    /** When a reader first asked for something that plays; {@link Outbox#NEVER} if none has. */
    long firstReadAt() {
        return firstReadAt;
    }

    /** The rank of the first of the pieces that play now. */
    public int playingRank() {
        return wanted.order()
                .firstRankFrom(wanted.order().startAround(playhead().positionMillis()));
    }

    public long millisToTheEnd() {
        return times.durationMillis() - playhead().positionMillis();
    }

    /** Goes up whenever what is needed changes for another reason than that a piece came. */
    public long changes() {
        return wanted.changes() + readers.changes();
    }

    public WantedPieces wanted() {
        return wanted;
    }

    /** What readers wait for. It is needed whether or not it is among the {@link #wanted()}. */
    public BitSet awaited() {
        return readers.awaited();
    }

    public boolean needs(int piece) {
        return wanted.pieces().get(piece) || awaited().get(piece);
    }

    /** Whether a reader has waited for peers as long as it should. */
    public boolean hasReaderWaitedTooLong(long now) {
        return readers.areBlocked() && outbox.isDue(now + waitBudget.leftMillis(), now);
    }

    public long timeLeftMillis(int piece) {
        return times.isTimed(piece)
                ? times.startMillis(piece) - playheadFor(piece).positionMillis()
                : 0;
    }

    /** How long the viewer could play on with what is held; the look-ahead at most. */
    public long bufferedMillis() {
        return wanted.first() == WantedPieces.NONE
                ? lookAheadMillis
                : Math.max(0, Math.min(lookAheadMillis, timeLeftMillis(wanted.first())));
    }

    /** Whether the player shows what it needs by its reads alone. */
    public boolean isPositionInferred() {
        return player == null;
    }

    boolean isReaderBlocked() {
        return readers.areBlocked();
    }

    /** That of the player for whom pieces are being fetched ahead. */
    private Playhead playhead() {
        return cursors.served().playhead();
    }

    public boolean isPlaying() {
        return playhead().isPlaying();
    }

    public long positionMillis() {
        return playhead().positionMillis();
    }

    public boolean isComplete() {
        return wanted.piecesInUse() > 0
                && wanted.first() == WantedPieces.NONE
                && wanted.nextToEnter() == WantedPieces.NONE;
    }

    public long stalledMillis() {
        return cursors.stalledMillis();
    }

    /** Whether, since the last call, a player has turned away from something that may still be on its way. */
    public boolean pollDemandDropped() {
        boolean taken = turned;
        turned = false;
        return taken;
    }

    public boolean isUnwanted(int piece) {
        return !needs(piece) && !(loading && cursors.isForAnother(piece));
    }

    private Playhead playheadFor(int piece) {
        return cursors.all().size() > 1 && awaited().get(piece)
                ? readers.seatAwaiting(piece).orElse(cursors.served()).playhead()
                : playhead();
    }
}
