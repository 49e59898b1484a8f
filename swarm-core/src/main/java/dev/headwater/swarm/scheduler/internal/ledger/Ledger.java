package dev.headwater.swarm.scheduler.internal.ledger;

import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.scheduler.internal.audience.Client;

/**
 * The origin's record of what it has sent. It decides whether a request is answered with a piece, or with a referral to
 * peers that already hold it. {@link TitleLedger} explains the algorithm.
 */
public interface Ledger {
    /** Remembers nothing, so every client gets the piece that it asks for. */
    Ledger DISABLED = new Ledger() {
        @Override
        public OriginAnswer answer(long now, Client client) {
            return new OriginAnswer.Piece(client.request().piece());
        }

        @Override
        public boolean hasPieceFor(long now, Client client) {
            return true;
        }

        @Override
        public void onSending(long now, Client client, int piece) {}

        @Override
        public void onForgotten(Client client) {}

        @Override
        public void expire(long now) {}
    };

    /** Answers a request that has just come, with a referral or with the piece to send once the client has a slot. */
    OriginAnswer answer(long now, Client client);

    /** Whether a waiting client would still be sent a piece if it repeated its request. */
    boolean hasPieceFor(long now, Client client);

    /** Records that a piece is being sent, for whatever reason it was requested. */
    void onSending(long now, Client client, int piece);

    void onForgotten(Client client);

    void expire(long now);
}
