package dev.headwater.swarm.scheduler;

/** Chooses the piece that a client gets with its slot. */
@FunctionalInterface
interface PieceChoice {
    PieceChoice AS_ASKED = (client, asked) -> asked;

    /** The piece asked for, or one of the client's candidates. */
    int choose(Client client, int asked);
}
