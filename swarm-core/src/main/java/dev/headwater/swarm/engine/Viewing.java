package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.PieceTimes;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns what the players read and say into what the rest of the engine needs to know: which pieces are wanted, and how
 * soon.
 */
final class Viewing {
    /** With no read for this long, the viewer has paused or left, and nothing more is fetched ahead. */
    static final long IDLE_MILLIS = 30_000;

    /** A track whose reads have fallen this far behind another's has been switched away from. */
    private static final long ABANDONED_MILLIS = 15_000;

    /** A piece further than this past the reads does nothing for a reader that is waiting now. */
    private static final long SOON_READ_MILLIS = 10_000;

    private final PieceTimes times;
    private final long lookAheadMillis;
    private final long soonReadMillis;

    private final Outbox outbox;
    private final Playhead playhead = new Playhead();
    private final Readers readers;
    private final Patience patience;
    private final Wants wants;
    private final Map<Integer, Integer> lastPieceByTrack = new TreeMap<>();
    private final boolean dropsHopeless;
    /** If not, a piece is hopeless only once it is late: the origin may be far quicker than any neighbour has been. */
    private final boolean judgesByPast;

    private @Nullable PlayerState player;
    /** Under a player that says where it is, nothing that starts before this is wanted. */
    private long wantedFromMillis;

    private long quickestDownloadMillis = Long.MAX_VALUE;
    private long firstReadMillis = Long.MAX_VALUE;
    private long firstReadAt = Outbox.NEVER;
    private boolean movedOn;
    private int maxPiecesAhead;
    private long lastReadAt;
    private long advancedTo;

    Viewing(EngineConfig config, BitSet held, Outbox outbox, long now) {
        this.times = config.times();
        this.lookAheadMillis = config.tuning().millis(Setting.LOOK_AHEAD);
        this.maxPiecesAhead = config.maxPiecesAhead();
        this.dropsHopeless = !config.policy().originIsSeeder();
        this.judgesByPast = config.policy() != Policy.ADAPTIVE;
        // The adaptive picker ranges further, but only over what will be read within moments.
        this.soonReadMillis = config.policy() == Policy.ADAPTIVE ? 3 * SOON_READ_MILLIS : SOON_READ_MILLIS;
        this.outbox = outbox;
        this.readers = new Readers(held);
        this.patience = new Patience(config.tuning().millis(Setting.READER_PATIENCE));
        this.wants = new Wants(times, held, PrioritySet.wantedShare(config.policy(), config.tuning()));
        this.lastReadAt = now;
        this.advancedTo = now;
    }

    /** Lets the time since the last event pass, under the conditions that held then. */
    void advance(long now) {
        playhead.advance(now - advancedTo);
        patience.advance(now - advancedTo, readers.areBlocked());
        advancedTo = now;
    }

    void onRead(long now, int reader, Read read) {
        lastReadAt = now;
        readers.move(reader, read);
        IntStream.rangeClosed(read.firstTellingPiece(), read.lastPiece())
                .filter(times::tellsPosition)
                .findFirst()
                .ifPresent(this::follow);
        if (times.isTimed(read.firstPiece())) {
            firstReadAt = Math.min(firstReadAt, now);
        }
    }

    void onPlayer(PlayerState state) {
        boolean switched = player == null || player.track() != state.track();
        boolean stoppedBehind = !state.playing() && state.positionMillis() < wantedFromMillis;
        if (playhead.onTold(state) || switched || stoppedBehind) {
            wants.forgetEvictions();
            wants.useTracks(List.of(state.track()));
            wantedFromMillis = wants.order().startAround(state.positionMillis());
        }
        player = state;
    }

    private void follow(int piece) {
        long startMillis = times.startMillis(piece);
        movedOn |= startMillis > firstReadMillis;
        firstReadMillis = Math.min(firstReadMillis, startMillis);
        if (playhead.onRequest(startMillis, times.endMillis(piece))) {
            // Each track that is still in use is read again at the new place within moments.
            lastPieceByTrack.clear();
            wants.forgetEvictions();
        }
        if (player != null) {
            return;
        }
        boolean added = lastPieceByTrack.put(times.trackOf(piece), piece) == null;
        boolean dropped =
                lastPieceByTrack.values().removeIf(last -> times.endMillis(last) + ABANDONED_MILLIS < startMillis);
        if (added || dropped) {
            wants.useTracks(lastPieceByTrack.keySet());
        }
        long fromMillis = lastPieceByTrack.values().stream()
                .mapToLong(times::startMillis)
                .min()
                .orElseThrow();
        wants.span(fromMillis, startMillis + lookAheadMillis, maxPiecesAhead);
    }

    void onRoomAhead(int pieces) {
        maxPiecesAhead = pieces;
    }

    void onReadEnded(int reader) {
        readers.close(reader);
    }

    void onPiece(int piece, boolean fromPeer) {
        wants.onHeld(piece);
        readers.refresh();
        if (fromPeer && times.startMillis(piece) <= playhead.askedUpToMillis() + soonReadMillis) {
            patience.onDeliveryByPeer(times.playMillis(piece));
        }
    }

    void onDownloadTime(long millis) {
        quickestDownloadMillis = Math.min(quickestDownloadMillis, millis);
    }

    void onPieceLost(int piece) {
        wants.onEvicted(piece);
    }

    void plan(long now) {
        readers.refresh();
        if (player != null) {
            followPlayer(now, player);
            return;
        }
        playhead.hinderAt(awaited().stream()
                .filter(times::isTimed)
                .mapToLong(times::startMillis)
                .min());
        if (wants.first() != Wants.NONE && !readers.areBlocked() && outbox.isDue(lastReadAt + IDLE_MILLIS, now)) {
            wants.clear();
        }
    }

    /** A piece is hopeless when less time is left than any piece has yet taken to come (Vlavianos et al., V-A). */
    private void followPlayer(long now, PlayerState state) {
        long position = playhead.positionMillis();
        boolean drops = dropsHopeless && state.skipsLatePieces() && state.playing();
        long hopelessMillis = !judgesByPast || quickestDownloadMillis == Long.MAX_VALUE ? 0 : quickestDownloadMillis;
        if (drops) {
            wantedFromMillis = Math.max(wantedFromMillis, position + hopelessMillis);
        }
        wants.span(wantedFromMillis, position + lookAheadMillis, maxPiecesAhead);
        if (drops && wants.first() != Wants.NONE) {
            outbox.wakeAt(now + timeLeftMillis(wants.first()) - hopelessMillis + 1);
        }
        long untilInReach =
                wants.nextToEnter() == Wants.NONE ? 0 : timeLeftMillis(wants.nextToEnter()) - lookAheadMillis;
        if (state.playing() && untilInReach > 0) {
            outbox.wakeAt(now + untilInReach);
        }
    }

    /** Whether a player has read on from where it began, and so is past starting whatever the start-up rule says. */
    boolean hasMovedOn() {
        return movedOn || (player != null && player.playing());
    }

    /** When a reader first asked for something that plays; {@link Outbox#NEVER} if none has. */
    long firstReadAt() {
        return firstReadAt;
    }

    /** The rank of the first of the pieces that play now. */
    int playingRank() {
        return wants.order().firstRankFrom(wants.order().startAround(playhead.positionMillis()));
    }

    long millisToTheEnd() {
        return times.durationMillis() - playhead.positionMillis();
    }

    /** Goes up whenever what is needed changes for another reason than that a piece came. */
    long changes() {
        return wants.changes() + readers.changes();
    }

    Wants wants() {
        return wants;
    }

    /** What readers wait for. It is needed whether or not it is among the {@link #wants()}. */
    BitSet awaited() {
        return readers.awaited();
    }

    boolean needs(int piece) {
        return wants.pieces().get(piece) || awaited().get(piece);
    }

    /** Whether a reader has waited for peers as long as it should. */
    boolean isOutOfPatience(long now) {
        return readers.areBlocked() && outbox.isDue(now + patience.leftMillis(), now);
    }

    long timeLeftMillis(int piece) {
        return times.isTimed(piece) ? times.startMillis(piece) - playhead.positionMillis() : 0;
    }

    /** How long the viewer could play on with what is held; the look-ahead at most. */
    long bufferedMillis() {
        return wants.first() == Wants.NONE
                ? lookAheadMillis
                : Math.max(0, Math.min(lookAheadMillis, timeLeftMillis(wants.first())));
    }

    /** Whether the player shows what it needs by its reads alone. */
    boolean isReckoned() {
        return player == null;
    }

    boolean isReaderBlocked() {
        return readers.areBlocked();
    }

    Playhead playhead() {
        return playhead;
    }
}
