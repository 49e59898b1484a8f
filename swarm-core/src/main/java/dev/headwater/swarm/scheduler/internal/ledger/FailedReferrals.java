package dev.headwater.swarm.scheduler.internal.ledger;

import dev.headwater.swarm.scheduler.internal.audience.Client;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Notices when a referral has not helped: the client was given the holders of a piece, and lists that piece as missing
 * again in its next request.
 *
 * <p>This is how the ledger learns that holders have gone. It does not ask the tracker who is alive, because the two
 * can run apart, and a peer that the tracker lists may still be full or gone. A failed referral reveals all of those
 * cases, at the cost of one wait.
 */
final class FailedReferrals {
    private final Map<Client, Integer> referredPiece = new HashMap<>();
    private final Map<Client, BitSet> unobtainablePieces = new HashMap<>();

    void onReferred(Client client, int piece) {
        referredPiece.put(client, piece);
    }

    void onMissingPieceRequest(Client client) {
        Integer referred = referredPiece.remove(client);
        if (referred != null) {
            BitSet missing = (BitSet) client.state().candidates().clone();
            missing.set(client.request().piece());
            if (missing.get(referred)) {
                // The holders of the other pieces that it lists have probably gone as well.
                unobtainablePieces.put(client, missing);
            }
        }
    }

    /** Whether the client listed the piece as missing when its latest failed referral came to light. */
    boolean hasFailed(Client client, int piece) {
        BitSet pieces = unobtainablePieces.get(client);
        return pieces != null && pieces.get(piece);
    }

    void forget(Client client) {
        referredPiece.remove(client);
        unobtainablePieces.remove(client);
    }
}
