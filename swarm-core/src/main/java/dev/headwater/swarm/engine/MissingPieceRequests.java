package dev.headwater.swarm.engine;

import java.util.BitSet;

/**
 * MPR (Uedera and Fujita, IV-B): when the neighbours have nothing more to ask for, ask the origin for a piece that no
 * peer in the region is known to hold. The paper leaves open which one. BiToS's coin keeps the choice near the
 * playhead, and chance within the set keeps peers that are in step from all asking for the same piece.
 */
final class MissingPieceRequests implements PrefetchRule {
    private final Availability availability;
    private final ChainAvailability chain;
    private final ModeSwitch mode;
    private final PiecePicker picker;
    private final Claims claims;

    MissingPieceRequests(
            Availability availability, ChainAvailability chain, ModeSwitch mode, PiecePicker picker, Claims claims) {
        this.claims = claims;
        this.availability = availability;
        this.chain = chain;
        this.mode = mode;
        this.picker = picker;
    }

    @Override
    public int choose(Wants wants) {
        if (mode.current() == Mode.LARGE_NETWORK || claims.unclaimedOf(wants).intersects(availability.anywhere())) {
            return Wants.NONE;
        }
        BitSet missing = chain.unheardOf(claims.unclaimedOf(wants));
        return missing.isEmpty() ? Wants.NONE : picker.pick(wants, missing);
    }
}
