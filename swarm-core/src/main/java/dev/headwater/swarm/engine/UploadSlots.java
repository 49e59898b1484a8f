package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who is unchoked. A viewer cannot wait ten seconds for a round, so a slot that is free or unused is given away at
 * once. Half a piece is of no use to anybody, so a slot that is in use changes hands only when its piece has gone.
 */
final class UploadSlots {
    /** A neighbour that stops reading, or asks for parts of many pieces, keeps a lost slot for this many rounds. */
    private static final int ROUNDS_OF_GRACE = 6;

    private final int slots;
    private final long intervalMillis;
    private final Neighbours neighbours;
    private final Unchoker unchoker;
    private final Outbox outbox;
    private final List<Neighbour> holders = new ArrayList<>();
    private long roundAt;
    private int width;

    UploadSlots(Tuning tuning, Neighbours neighbours, Unchoker unchoker, Outbox outbox, long now) {
        this.slots = tuning.count(Setting.UPLOAD_SLOTS);
        this.intervalMillis = tuning.millis(Setting.RECHOKE_INTERVAL);
        this.neighbours = neighbours;
        this.unchoker = unchoker;
        this.outbox = outbox;
        this.roundAt = now + intervalMillis;
        this.width = slots;
    }

    void onInterest(long now, Neighbour from, boolean interested) {
        from.interested = interested;
        from.sending &= interested;
        if (from.isWaiting() && !unchoker.bars(from)) {
            offerSpareSlot(now, from);
        } else if (!interested && !from.choked) {
            offerSpareSlot(now, unchoker.successor(now));
        }
    }

    void onUploadBegun(Neighbour to) {
        to.sending = !to.choked;
    }

    void onUploadEnded(long now, Neighbour to) {
        to.sending = false;
        to.roundsOnOnePiece = 0;
        to.servedAt = now;
        if (!to.choked && unchoker.reopens(now, to)) {
            reopen(now, to);
        }
    }

    void onLeft(long now, Neighbour neighbour) {
        if (holders.remove(neighbour)) {
            offerSpareSlot(now, unchoker.successor(now));
        }
    }

    void plan(long now) {
        if (neighbours.count() > 0 && slots > 0 && outbox.isDue(roundAt, now)) {
            holdRound(now);
            roundAt = now + intervalMillis;
            outbox.wakeAt(roundAt);
        }
        int before = width;
        width = unchoker.width(now, holders, slots);
        for (int more = width - before; more > 0; more--) {
            offerSpareSlot(now, unchoker.successor(now));
        }
    }

    private void holdRound(long now) {
        unchoker.holdRound(now);
        for (Neighbour holder : List.copyOf(holders)) {
            boolean isMidPiece = holder.sending && ++holder.roundsOnOnePiece <= ROUNDS_OF_GRACE;
            if (!isMidPiece && unchoker.reopens(now, holder)) {
                reopen(now, holder);
            }
        }
        for (int free = slots - holders.size(); free > 0; free--) {
            offerSpareSlot(now, unchoker.successor(now));
        }
    }

    /** The holder stands among the waiting, and nothing is sent if it wins again. */
    private void reopen(long now, Neighbour holder) {
        holder.choked = true;
        Neighbour successor = unchoker.successor(now);
        holder.choked = false;
        boolean isOneTooMany = holders.size() > unchoker.width(now, holders, slots);
        if (isOneTooMany || (!holder.equals(successor) && (successor != null || unchoker.bars(holder)))) {
            choke(holder);
            offerSpareSlot(now, successor);
        }
    }

    private void offerSpareSlot(long now, @Nullable Neighbour waiting) {
        if (waiting == null) {
            return;
        }
        width = unchoker.width(now, holders, slots);
        for (int slot = 0; slot < holders.size() && holders.size() >= width; slot++) {
            if (!holders.get(slot).interested) {
                choke(holders.get(slot));
            }
        }
        if (holders.size() < width) {
            waiting.choked = false;
            waiting.unchokedAt = now;
            waiting.servedAt = now;
            holders.add(waiting);
            outbox.send(waiting, Signal.UNCHOKE);
        }
    }

    private void choke(Neighbour holder) {
        holder.choked = true;
        holder.sending = false;
        holder.roundsOnOnePiece = 0;
        holders.remove(holder);
        outbox.send(holder, Signal.CHOKE);
    }
}
