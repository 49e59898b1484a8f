package dev.headwater.swarm.traversal.internal;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.tracker.Nat;

/**
 * What two agents tell each other to open a link, like WebRTC's session description. One sends it as an offer, and the
 * other as an answer.
 *
 * @param nonce random bytes, which the other agent repeats in its path checks to show that it has seen this description
 */
public record Description(boolean isAnswer, Bytes nonce, Nat nat, Candidates candidates) {
    /** A path check's transaction id is the nonce of its receiver, and then that of its sender. */
    public static final int NONCE_BYTES = Stun.TRANSACTION_BYTES / 2;

    public Description {
        if (nonce.length() != NONCE_BYTES) {
            throw new FormatException("a nonce has " + NONCE_BYTES + " bytes");
        }
    }

    public Description with(Candidates others) {
        return new Description(isAnswer, nonce, nat, others);
    }
}
