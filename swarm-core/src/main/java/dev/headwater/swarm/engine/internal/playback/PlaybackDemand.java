package dev.headwater.swarm.engine.internal.playback;

import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.engine.PlayerState;
import dev.headwater.swarm.engine.Read;
import dev.headwater.swarm.engine.internal.bandwidth.Downlink;
import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.PieceTimes;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns what the players read and report into what the rest of the engine needs to know: which pieces are wanted, and
 * how soon. A piece is <em>wanted</em> if it is worth fetching ahead, and <em>awaited</em> if an open read covers it.
 * It is <em>needed</em> if it is either.
 *
 * <p>The piece that a blocked player waits for is requested before any other, and the origin never substitutes another
 * for it.
 */
public final class PlaybackDemand {
    /**
     * After this long without a read, the viewer is taken to have paused or left, and nothing more is fetched ahead.
     */
    static final long IDLE_MILLIS = 30_000;

    private final PieceTimes times;
    private final long lookAheadMillis;
    private final Rules rules;

    private final Outbox outbox;
    private final BitSet held;
    private final PlayerCursors cursors;
    private final OpenReads reads;
    private final PeerWaitBudget waitBudget;
    private final WantedPieces wanted;

    /** The player's last report, or null if it only reads. */
    private @Nullable PlayerState player;
    /** For a player that reports its position, no piece that starts before this is wanted. */
    private long wantedFromMillis;

    private long quickestDownloadMillis = Long.MAX_VALUE;
    private long firstReadMillis = Long.MAX_VALUE;
    private long firstReadAt = Outbox.NEVER;
    private boolean hasReadOn;
    private boolean demandDropped;
    private boolean loading = true;
    private boolean isHeldBack;
    private int maxPiecesAhead;
    private long lastReadAt;
    private long advancedTo;

    /**
     * The constants in which policies differ.
     *
     * @param maxShare the greatest share of the pieces in use that is wanted at one time
     * @param soonReadMillis how far past the reads a piece from a peer may lie and still add to the
     *     {@link PeerWaitBudget}; a piece further on does nothing for the reader that is waiting now
     */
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

    public PlaybackDemand(EngineConfig config, Rules rules, BitSet held, Downlink downlink, Outbox outbox, long now) {
        this.times = config.times();
        this.rules = rules;
        this.lookAheadMillis = config.tuning().millis(Setting.LOOK_AHEAD);
        this.maxPiecesAhead = config.maxPiecesAhead();
        this.outbox = outbox;
        this.held = held;
        this.cursors = new PlayerCursors(times);
        this.reads = new OpenReads(held);
        this.waitBudget = new PeerWaitBudget(config.tuning().millis(Setting.READER_PATIENCE), downlink);
        this.wanted = new WantedPieces(times, held, rules.maxShare());
        this.lastReadAt = now;
        this.advancedTo = now;
    }

    /** Accounts for the time since the last event, under the conditions that held during it. */
    public void advance(long now) {
        long elapsedMillis = isHeldBack ? 0 : now - advancedTo;
        cursors.advance(elapsedMillis);
        waitBudget.advance(elapsedMillis, reads.areBlocked());
        advancedTo = now;
    }

    /** While the start-up rule holds a reader back, its playhead stands still, and its silence is no pause. */
    void setHeldBack(boolean isHeld) {
        isHeldBack = isHeld && !reads.isEmpty();
    }

    public void onRead(long now, int reader, Read read) {
        lastReadAt = now;
        OptionalInt positionPiece = IntStream.rangeClosed(firstPieceThatShowsPosition(read), read.lastPiece())
                .filter(times::tellsPosition)
                .findFirst();
        PlayerCursor cursor = positionPiece.isPresent()
                ? followRead(now, positionPiece.getAsInt(), read)
                : cursors.all().get(0);
        reads.move(reader, read, cursor);
        if (times.isTimed(read.firstPiece())) {
            firstReadAt = Math.min(firstReadAt, now);
        }
    }

    /**
     * A read that starts in the middle of a piece is timed by the next piece. The first one is timed by the bytes
     * before the read, which may play a whole segment earlier.
     */
    private static int firstPieceThatShowsPosition(Read read) {
        return read.startsMidPiece() ? Math.min(read.firstPiece() + 1, read.lastPiece()) : read.firstPiece();
    }

    public void onPlayer(PlayerState state) {
        boolean switched = player == null || player.track() != state.track();
        boolean stoppedBehind = !state.playing() && state.positionMillis() < wantedFromMillis;
        boolean sought = playhead().onReported(state);
        demandDropped |= player != null && (sought || switched);
        if (sought || switched || stoppedBehind) {
            wanted.forgetEvictions();
            wanted.useTracks(List.of(state.track()), piece -> true);
            wantedFromMillis = wanted.order().startAround(state.positionMillis());
        }
        player = state;
    }

    /** Finds or makes the cursor of the player that reads the piece, and moves the wanted pieces to suit. */
    private PlayerCursor followRead(long now, int piece, Read read) {
        long startMillis = times.startMillis(piece);
        hasReadOn |= startMillis > firstReadMillis;
        firstReadMillis = Math.min(firstReadMillis, startMillis);
        if (player != null) {
            playhead().onRequest(startMillis, times.endMillis(piece));
            return cursors.served();
        }
        PlayerCursor cursor = cursors.match(now, piece);
        if (cursor == null) {
            cursor = cursors.addAfterSeek();
            wanted.forgetEvictions();
            demandDropped = true;
        }
        if (reads.isEmpty()) {
            cursor.onOnlyRequest(piece);
        }
        PlayerCursor.Change change = cursor.onRead(now, piece, read.toldBufferMillis() != Read.UNTOLD);
        demandDropped |= change == PlayerCursor.Change.DROPPED;
        if (read.toldBufferMillis() != Read.UNTOLD) {
            cursor.playhead().correctTo(startMillis - read.toldBufferMillis());
        }
        if (read.isTimedByPlayer() && times.ladders().isAdaptive(times.trackOf(piece))) {
            waitBudget.onAdaptiveRead(
                    times.endMillis(piece) - startMillis, times.ladders().stepUpFrom(times.trackOf(piece)));
        }
        boolean servesAnother = cursors.serveShortestBuffer(each -> each.bufferedMillis(held, lookAheadMillis));
        PlayerCursor served = cursors.served();
        if (servesAnother || (cursor.equals(served) && change != PlayerCursor.Change.NONE)) {
            wanted.useTracks(served.tracks(), served::hasAhead);
        }
        wantAheadOf(served);
        return cursor;
    }

    public void onLoading(long now, boolean isLoading) {
        loading = isLoading;
        demandDropped |= !isLoading;
        lastReadAt = now;
        if (player == null) {
            wantAheadOf(cursors.served());
        }
    }

    private void wantAheadOf(PlayerCursor cursor) {
        want(cursor.fromMillis(), cursor.toMillis(lookAheadMillis));
    }

    private void want(long fromMillis, long toMillis) {
        wanted.moveWindow(fromMillis, toMillis, loading ? maxPiecesAhead : 0);
    }

    public void onRoomAhead(int pieces) {
        maxPiecesAhead = pieces;
    }

    public void onReadEnded(int reader) {
        demandDropped |= reads.close(reader);
    }

    public void onPiece(int piece, boolean fromPeer) {
        boolean isReadSoon =
                times.startMillis(piece) <= playheadFor(piece).requestedUpToMillis() + rules.soonReadMillis();
        waitBudget.onDelivery(times.playMillis(piece), fromPeer && isReadSoon, isInAHurry());
        wanted.onHeld(piece);
        waitBudget.onPiecesLeft(wanted.piecesInUse() - wanted.firstRank(), isInAHurry());
        reads.refresh();
    }

    public void onDownloadTime(long millis) {
        quickestDownloadMillis = Math.min(quickestDownloadMillis, millis);
    }

    public void onPieceLost(int piece) {
        wanted.onEvicted(piece);
    }

    public void plan(long now) {
        reads.refresh();
        if (player != null) {
            followPlayer(now, player);
            return;
        }
        for (PlayerCursor cursor : cursors.all()) {
            cursor.playhead().blockAt(reads.blockedAtMillis(cursor, times));
        }
        boolean isWaiting = isHeldBack || reads.areBlocked();
        if (wanted.first() != WantedPieces.NONE && !isWaiting && outbox.isDue(lastReadAt + IDLE_MILLIS, now)) {
            wanted.clear();
        }
    }

    /** Moves the wanted pieces with a player that reports its position, and drops those that would come too late. */
    private void followPlayer(long now, PlayerState state) {
        long position = playhead().positionMillis();
        boolean drops = rules.latePieces() != LatePieces.KEEP && state.skipsLatePieces() && state.playing();
        boolean predicts =
                rules.latePieces() == LatePieces.DROP_WHEN_TOO_NEAR && quickestDownloadMillis != Long.MAX_VALUE;
        long tooNearMillis = predicts ? quickestDownloadMillis : 0;
        if (drops) {
            wantedFromMillis = Math.max(wantedFromMillis, position + tooNearMillis);
        }
        want(wantedFromMillis, position + lookAheadMillis);
        if (drops && wanted.first() != WantedPieces.NONE) {
            outbox.wakeAt(now + timeLeftMillis(wanted.first()) - tooNearMillis + 1);
        }
        long untilInReach =
                wanted.nextToEnter() == WantedPieces.NONE ? 0 : timeLeftMillis(wanted.nextToEnter()) - lookAheadMillis;
        if (state.playing() && untilInReach > 0) {
            outbox.wakeAt(now + untilInReach);
        }
    }

    /** Whether a player is playing or has read past its first piece, whatever the start-up rule says. */
    boolean hasPlaybackStarted() {
        return hasReadOn || (player != null && player.playing());
    }

    /** When a reader first requested a piece that has a playing time, or {@link Outbox#NEVER} if none has. */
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

    /** A counter that goes up whenever the needed pieces change for any reason but the arrival of a piece. */
    public long changes() {
        return wanted.changes() + reads.changes();
    }

    public WantedPieces wanted() {
        return wanted;
    }

    /**
     * The pieces that open reads are waiting for, whether or not they are among the {@link #wanted()} ones. The caller
     * must not change the set.
     */
    public BitSet awaited() {
        return reads.awaited();
    }

    public boolean needs(int piece) {
        return wanted.pieces().get(piece) || awaited().get(piece);
    }

    /** Whether a reader that cannot wait for its deadlines is blocked, and has spent its {@link PeerWaitBudget}. */
    public boolean hasReaderWaitedTooLong(long now) {
        return reads.areBlocked()
                && (waitBudget.isForAdaptivePlayer() || cursors.all().stream().anyMatch(PlayerCursor::isImpatient))
                && outbox.isDue(now + waitBudget.leftMillis(), now);
    }

    /**
     * Whether the reader wants each piece at once: it is copying the title, or times its reads to choose a rendition.
     */
    public boolean isInAHurry() {
        return waitBudget.isForAdaptivePlayer() || cursors.served().isCopying();
    }

    /** How much longer a reader that the origin is serving may wait for a piece that a neighbour has begun. */
    public long graceMillis() {
        return isInAHurry() ? 0 : waitBudget.graceMillis();
    }

    /** Whether an awaited piece is only going to fill the buffer of a viewer that is playing. */
    public boolean isReadAhead(int piece) {
        return isPlaying() && wanted.pieces().get(piece) && !isInAHurry();
    }

    /** How long the segment of the soonest wanted piece plays, beyond that one piece. */
    public long nextSegmentMillis() {
        int piece = wanted.first();
        return piece == WantedPieces.NONE
                ? 0
                : (long) Math.max(0, times.endMillis(piece) - times.startMillis(piece) - times.playMillis(piece));
    }

    /** How long until the piece plays. A piece with no playing time, such as a playlist, is due at once. */
    public long timeLeftMillis(int piece) {
        return times.isTimed(piece)
                ? times.startMillis(piece) - playheadFor(piece).positionMillis()
                : 0;
    }

    /** By how much {@link #timeLeftMillis} may be too long. */
    public long uncertaintyMillis() {
        return cursors.served().uncertaintyMillis();
    }

    /** How long the viewer could continue on the pieces held, up to the look-ahead. */
    public long bufferedMillis() {
        return wanted.first() == WantedPieces.NONE
                ? lookAheadMillis
                : Math.max(0, Math.min(lookAheadMillis, timeLeftMillis(wanted.first())));
    }

    /** Whether the player does not report its position, so that only its reads show what it needs. */
    public boolean isPositionInferred() {
        return player == null;
    }

    boolean isReaderBlocked() {
        return reads.areBlocked();
    }

    /** The playhead of the player for which pieces are being fetched ahead. */
    private Playhead playhead() {
        return cursors.served().playhead();
    }

    public boolean isPlaying() {
        return playhead().isPlaying();
    }

    public long positionMillis() {
        return playhead().positionMillis();
    }

    /** Whether every piece from the playhead to the end of the tracks in use is held. */
    public boolean isComplete() {
        return wanted.piecesInUse() > 0
                && wanted.first() == WantedPieces.NONE
                && wanted.nextToEnter() == WantedPieces.NONE;
    }

    public long stalledMillis() {
        return cursors.stalledMillis();
    }

    /**
     * Whether, since the last call, a player has stopped wanting pieces that may still be in flight: by a seek, a
     * change of track, an aborted read, or a stop in loading.
     */
    public boolean pollDemandDropped() {
        boolean dropped = demandDropped;
        demandDropped = false;
        return dropped;
    }

    /** Whether no player needs the piece now or will play it later, so that its download can be cancelled. */
    public boolean isUnwanted(int piece) {
        return !needs(piece) && !(loading && cursors.isForAnother(piece));
    }

    private Playhead playheadFor(int piece) {
        return cursors.all().size() > 1 && awaited().get(piece)
                ? reads.cursorAwaiting(piece).orElse(cursors.served()).playhead()
                : playhead();
    }
}
