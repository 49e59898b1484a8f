package dev.headwater.swarm.engine;

import dev.headwater.swarm.policy.Policy;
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
final class Viewing {
    /** With no read for this long, the viewer has paused or left, and nothing more is fetched ahead. */
    static final long IDLE_MILLIS = 30_000;

    /** A piece further than this past the reads does nothing for a reader that is waiting now. */
    private static final long SOON_READ_MILLIS = 10_000;

    private final PieceTimes times;
    private final long lookAheadMillis;
    private final long soonReadMillis;

    private final Outbox outbox;
    private final BitSet held;
    private final Seats seats;
    private final Readers readers;
    private final Patience patience;
    private final Wants wants;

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
    private boolean turned;
    private boolean loading = true;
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
        this.held = held;
        this.seats = new Seats(times);
        this.readers = new Readers(held);
        this.patience = new Patience(config.tuning().millis(Setting.READER_PATIENCE));
        this.wants = new Wants(times, held, PrioritySet.wantedShare(config.policy(), config.tuning()));
        this.lastReadAt = now;
        this.advancedTo = now;
    }

    /** Lets the time since the last event pass, under the conditions that held then. */
    void advance(long now) {
        seats.advance(now - advancedTo);
        patience.advance(now - advancedTo, readers.areBlocked());
        advancedTo = now;
    }

    void onRead(long now, int reader, Read read) {
        lastReadAt = now;
        OptionalInt telling = IntStream.rangeClosed(read.firstTellingPiece(), read.lastPiece())
                .filter(times::tellsPosition)
                .findFirst();
        Seat seat = telling.isPresent()
                ? follow(now, telling.getAsInt(), read)
                : seats.all().get(0);
        readers.move(reader, read, seat);
        if (times.isTimed(read.firstPiece())) {
            firstReadAt = Math.min(firstReadAt, now);
        }
    }

    void onPlayer(PlayerState state) {
        boolean switched = player == null || player.track() != state.track();
        boolean stoppedBehind = !state.playing() && state.positionMillis() < wantedFromMillis;
        boolean sought = playhead().onTold(state);
        turned |= player != null && (sought || switched);
        if (sought || switched || stoppedBehind) {
            wants.forgetEvictions();
            wants.useTracks(List.of(state.track()), piece -> true);
            wantedFromMillis = wants.order().startAround(state.positionMillis());
        }
        player = state;
    }

    private Seat follow(long now, int piece, Read read) {
        long startMillis = times.startMillis(piece);
        movedOn |= startMillis > firstReadMillis;
        firstReadMillis = Math.min(firstReadMillis, startMillis);
        if (player != null) {
            playhead().onRequest(startMillis, times.endMillis(piece));
            return seats.served();
        }
        Seat seat = seats.takenBy(now, piece);
        if (seat == null) {
            seat = seats.addAfterSeek();
            wants.forgetEvictions();
            turned = true;
        }
        Seat.Change change = seat.follow(now, piece);
        turned |= change == Seat.Change.DROPPED;
        if (read.toldBufferMillis() != Read.UNTOLD) {
            seat.playhead.correctTo(startMillis - read.toldBufferMillis());
        }
        if (read.isTimedByPlayer() && times.ladders().isAdaptive(times.trackOf(piece))) {
            patience.onAdaptiveRead(
                    times.endMillis(piece) - startMillis, times.ladders().stepUpFrom(times.trackOf(piece)));
        }
        boolean isAnother = seats.serveTheNeediest(each -> each.bufferedMillis(held, lookAheadMillis));
        Seat served = seats.served();
        if (isAnother || (seat.equals(served) && change != Seat.Change.NONE)) {
            wants.useTracks(served.tracks(), served::hasAhead);
        }
        wantAheadOf(served);
        return seat;
    }

    void onLoading(long now, boolean isLoading) {
        loading = isLoading;
        turned |= !isLoading;
        lastReadAt = now;
        if (player == null) {
            wantAheadOf(seats.served());
        }
    }

    private void wantAheadOf(Seat seat) {
        want(seat.fromMillis(), seat.toMillis(lookAheadMillis));
    }

    private void want(long fromMillis, long toMillis) {
        wants.span(fromMillis, toMillis, loading ? maxPiecesAhead : 0);
    }

    void onRoomAhead(int pieces) {
        maxPiecesAhead = pieces;
    }

    void onReadEnded(int reader) {
        turned |= readers.close(reader);
    }

    void onPiece(int piece, boolean fromPeer) {
        if (fromPeer && times.startMillis(piece) <= playheadFor(piece).askedUpToMillis() + soonReadMillis) {
            patience.onDeliveryByPeer(times.playMillis(piece));
        }
        wants.onHeld(piece);
        readers.refresh();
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
        for (Seat seat : seats.all()) {
            seat.playhead.hinderAt(readers.awaitedBy(seat)
                    .filter(times::isTimed)
                    .mapToLong(times::startMillis)
                    .min());
        }
        if (wants.first() != Wants.NONE && !readers.areBlocked() && outbox.isDue(lastReadAt + IDLE_MILLIS, now)) {
            wants.clear();
        }
    }

    /** A piece is hopeless when less time is left than any piece has yet taken to come (Vlavianos et al., V-A). */
    private void followPlayer(long now, PlayerState state) {
        long position = playhead().positionMillis();
        boolean drops = dropsHopeless && state.skipsLatePieces() && state.playing();
        long hopelessMillis = !judgesByPast || quickestDownloadMillis == Long.MAX_VALUE ? 0 : quickestDownloadMillis;
        if (drops) {
            wantedFromMillis = Math.max(wantedFromMillis, position + hopelessMillis);
        }
        want(wantedFromMillis, position + lookAheadMillis);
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
        return wants.order().firstRankFrom(wants.order().startAround(playhead().positionMillis()));
    }

    long millisToTheEnd() {
        return times.durationMillis() - playhead().positionMillis();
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
        return times.isTimed(piece)
                ? times.startMillis(piece) - playheadFor(piece).positionMillis()
                : 0;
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

    /** That of the player for whom pieces are being fetched ahead. */
    Playhead playhead() {
        return seats.served().playhead;
    }

    long stalledMillis() {
        return seats.stalledMillis();
    }

    /** Whether, since the last call, a player has turned away from something that may still be on its way. */
    boolean takeTurn() {
        boolean taken = turned;
        turned = false;
        return taken;
    }

    boolean isStale(int piece) {
        return !needs(piece) && !(loading && seats.isForAnother(piece));
    }

    private Playhead playheadFor(int piece) {
        return seats.all().size() > 1 && awaited().get(piece)
                ? readers.seatAwaiting(piece).orElse(seats.served()).playhead
                : playhead();
    }
}
