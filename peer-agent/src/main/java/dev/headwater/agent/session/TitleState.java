package dev.headwater.agent.session;

import java.util.concurrent.CompletableFuture;

/**
 * Where an open title stands with its swarm. {@link SwarmMembership} makes these transitions, and no others:
 *
 * <pre>
 * Restoring  -> Sharing     the cache has a briefing, and for a private title the origin has accepted the token
 * Restoring  -> OriginOnly  otherwise
 * OriginOnly -> Sharing     a briefing has come, and for a private title a ticket too
 * Sharing    -> OriginOnly  the title was deleted, its briefing has changed, or its last token has expired
 * any state  -> Closed
 * </pre>
 */
sealed interface TitleState {
    /**
     * The briefing that an earlier run cached is being read.
     *
     * @param mayRead completes when reads may go ahead: at the end, or sooner if the cache is slow and the origin is up
     * @param ended completes when the title has left this state
     */
    record Restoring(CompletableFuture<Void> mayRead, CompletableFuture<Void> ended) implements TitleState {}

    /** There is no session. Reads go to the origin by plain HTTP, and nothing is read from the cache. */
    record OriginOnly() implements TitleState {}

    /** Reads go through the session, which was made from that briefing. */
    record Sharing(AgentSession session, Briefings.Decoded briefing) implements TitleState {}

    record Closed() implements TitleState {}
}
