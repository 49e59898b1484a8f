package dev.headwater.swarm.engine.internal.upload;

import dev.headwater.swarm.engine.internal.outbox.Outbox;
import dev.headwater.swarm.engine.internal.peers.Neighbour;
import dev.headwater.swarm.engine.internal.peers.Neighbours;
import dev.headwater.swarm.engine.internal.peers.PerNeighbour;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chokes and unchokes neighbours as an {@link Unchoker} decides.
 *
 * <p>A viewer cannot wait ten seconds for the next rechoke round, so a slot that is free, or whose holder is not
 * interested, is given away at once. A slot that is in use changes hands only between pieces. A piece has one sender,
 * so a choke in the middle of one would waste all that had been sent of it.
 */
public final class UploadSlots implements Unchoker.Slots {
    /**
     * A neighbour that never finishes its piece, because it stops reading or requests parts of many, is protected from
     * a choke for this many rounds.
     */
    private static final int MAX_ROUNDS_ON_ONE_PIECE = 6;

    private final int maxSlots;
    private final long intervalMillis;
    private final Neighbours neighbours;
    private final PerNeighbour<State> states;
    private final Unchoker unchoker;
    private final Outbox outbox;
    private final List<Neighbour> unchoked = new ArrayList<>();
    private long rechokeAt;
    private int slotsToUse;

    /** This peer's uploads to one neighbour. */
    private static final class State {
        private boolean choked = true;
        private boolean interested;
        private boolean sending;
        private boolean hasRequested;
        private int roundsOnOnePiece;
        private long unchokedAt;
        private long servedAt;
    }

    public UploadSlots(Tuning tuning, Neighbours neighbours, Unchoker unchoker, Outbox outbox, long now) {
        this.maxSlots = tuning.count(Setting.UPLOAD_SLOTS);
        this.intervalMillis = tuning.millis(Setting.RECHOKE_INTERVAL);
        this.neighbours = neighbours;
        this.states = neighbours.attach(State::new);
        this.unchoker = unchoker;
        this.outbox = outbox;
        this.rechokeAt = now + intervalMillis;
        this.slotsToUse = maxSlots;
    }

    /** The neighbour has sent INTERESTED or NOT_INTERESTED. */
    public void onInterest(long now, Neighbour from, boolean interested) {
        State state = states.of(from);
        state.interested = interested;
        state.sending &= interested;
        state.hasRequested |= !interested;
        if (isWaiting(from) && !unchoker.excludes(from)) {
            offerSlot(now, from);
        } else if (!interested && !state.choked) {
            offerSlotToNext(now);
        }
    }

    public void onUploadBegun(long now, Neighbour to) {
        State state = states.of(to);
        if (!state.choked && !state.hasRequested) {
            state.hasRequested = true;
            unchoker.onRoundTrip(to, now - state.unchokedAt);
        }
        state.sending = !state.choked;
    }

    public void onUploadEnded(long now, Neighbour to) {
        State state = states.of(to);
        state.sending = false;
        state.roundsOnOnePiece = 0;
        state.servedAt = now;
        if (!state.choked && unchoker.mustCompete(now, to, this)) {
            contestSlotOf(now, to);
        }
    }

    /** The neighbour has sent a piece to this peer, which tit-for-tat rewards. */
    public void onPieceFrom(Neighbour neighbour) {
        unchoker.onPieceFrom(neighbour);
    }

    public void onLeft(long now, Neighbour neighbour) {
        if (unchoked.remove(neighbour)) {
            offerSlotToNext(now);
        }
    }

    public void plan(long now) {
        if (neighbours.count() > 0 && maxSlots > 0 && outbox.isDue(rechokeAt, now)) {
            rechoke(now);
            rechokeAt = now + intervalMillis;
            outbox.wakeAt(rechokeAt);
        }
        int before = slotsToUse;
        slotsToUse = unchoker.slotsToUse(now, maxSlots, this);
        for (int more = slotsToUse - before; more > 0; more--) {
            offerSlotToNext(now);
        }
    }

    @Override
    public List<Neighbour> unchoked() {
        return unchoked;
    }

    @Override
    public boolean isInterested(Neighbour neighbour) {
        return states.of(neighbour).interested;
    }

    @Override
    public boolean isWaiting(Neighbour neighbour) {
        State state = states.of(neighbour);
        return state.choked && state.interested;
    }

    @Override
    public long unchokedAt(Neighbour neighbour) {
        return states.of(neighbour).unchokedAt;
    }

    @Override
    public long servedAt(Neighbour neighbour) {
        return states.of(neighbour).servedAt;
    }

    private void rechoke(long now) {
        unchoker.onRechoke(now, this);
        for (Neighbour holder : List.copyOf(unchoked)) {
            State state = states.of(holder);
            boolean isMidPiece = state.sending && ++state.roundsOnOnePiece <= MAX_ROUNDS_ON_ONE_PIECE;
            if (!isMidPiece && unchoker.mustCompete(now, holder, this)) {
                contestSlotOf(now, holder);
            }
        }
        for (int free = maxSlots - unchoked.size(); free > 0; free--) {
            offerSlotToNext(now);
        }
    }

    /** The holder competes for its slot as one of the waiting neighbours. If it wins again, no message is sent. */
    private void contestSlotOf(long now, Neighbour holder) {
        State state = states.of(holder);
        state.choked = true;
        Neighbour winner = unchoker.next(now, this);
        state.choked = false;
        boolean isOneTooMany = unchoked.size() > unchoker.slotsToUse(now, maxSlots, this);
        if (isOneTooMany || (!holder.equals(winner) && (winner != null || unchoker.excludes(holder)))) {
            choke(holder);
            offerSlot(now, winner);
        }
    }

    private void offerSlotToNext(long now) {
        offerSlot(now, unchoker.next(now, this));
    }

    /** Unchokes the neighbour if a slot is free, or can be freed by choking a holder that is no longer interested. */
    private void offerSlot(long now, @Nullable Neighbour waiting) {
        if (waiting == null) {
            return;
        }
        slotsToUse = unchoker.slotsToUse(now, maxSlots, this);
        for (int slot = 0; slot < unchoked.size() && unchoked.size() >= slotsToUse; slot++) {
            if (!isInterested(unchoked.get(slot))) {
                choke(unchoked.get(slot));
            }
        }
        if (unchoked.size() < slotsToUse) {
            State state = states.of(waiting);
            state.choked = false;
            state.hasRequested = false;
            state.unchokedAt = now;
            state.servedAt = now;
            unchoked.add(waiting);
            outbox.send(waiting.link(), Signal.UNCHOKE);
        }
    }

    private void choke(Neighbour holder) {
        State state = states.of(holder);
        state.choked = true;
        state.sending = false;
        state.roundsOnOnePiece = 0;
        unchoked.remove(holder);
        outbox.send(holder.link(), Signal.CHOKE);
    }
}
