package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.format.Bytes;

/** What a session tells the player's side: the agent's gateway, or a tab's player adapter. */
public interface SessionListener {
    /**
     * A piece has passed its hash check. Its bytes come along, so a waiting read gets them even if the store has no
     * room to keep them.
     *
     * @param isNew false if the store held the piece already
     */
    void onPiece(int piece, Bytes content, PieceSource source, boolean isNew);

    /** A piece has failed its hash check, and has been thrown away. */
    void onCorruptPiece(PieceSource source);

    /** A request to the origin has failed. The engine will ask again for as long as the piece is wanted. */
    void onOriginFailure(int piece);

    /** From now on {@link SwarmSession#mayDeliver} is true for every piece. It is called once at most. */
    void onPlaybackAllowed();
}
