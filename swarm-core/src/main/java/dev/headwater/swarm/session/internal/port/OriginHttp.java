package dev.headwater.swarm.session.internal.port;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.pace.OriginRate;

/** The HTTP requests that a session makes to the origin. */
public interface OriginHttp {
    /**
     * Sends a piece request, and returns an action that aborts it.
     *
     * @param firstByte above 0 if only the rest of the piece is needed; the whole piece may come all the same
     */
    Runnable requestPiece(Command.AskOrigin request, int firstByte, Listener listener);

    /** Fetches the first bytes of a file, only so that {@link #rate()} has something to measure. */
    void probe(String path, int bytes);

    /** The speed of the link to the origin, which the port measures on all of its downloads. */
    OriginRate rate();

    /** Hears how one piece request goes. Calls that come after an abort are ignored. */
    interface Listener {
        /** The response's head has come, and says that a piece follows, that the peer must wait, or whom to ask. */
        void onAnswer(OriginAnswer answer);

        /** The origin has cut the wait short, because it has a slot for this peer. */
        void onCall();

        /** The request has ended with a piece or the rest of one, whose hash is not yet checked. */
        void onPiece(Bytes content);

        /** The request has ended without a piece: after a wait or a referral, or because it failed. */
        void onNoPiece();
    }
}
