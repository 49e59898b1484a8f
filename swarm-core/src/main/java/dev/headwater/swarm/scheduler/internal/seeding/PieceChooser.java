package dev.headwater.swarm.scheduler.internal.seeding;

import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;

/**
 * Chooses the piece for a client that has asked the origin as it would ask a seeder, and that has been given a slot.
 */
@FunctionalInterface
public interface PieceChooser {
    PieceChooser AS_REQUESTED = client -> client.request().piece();

    /** Returns the piece that the client asked for, or another of its candidates. */
    int choose(Client client);

    /** The last client of an audience has been forgotten, so any state that is kept for the audience can go. */
    default void onAudienceEnded(Audience audience) {}
}
