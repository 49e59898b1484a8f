package dev.headwater.server.internal.scheduling;

import dev.headwater.swarm.origin.OriginAnswer;
import reactor.core.publisher.Mono;

/**
 * The scheduler's answer to a piece request.
 *
 * @param called if the answer is to wait, emits when the wait ends: true if the peer is called to ask again now, and
 *     false if the wait has run out or a newer request has replaced it. Cancelling it gives up the place in the queue
 */
public record Decision(OriginAnswer answer, Mono<Boolean> called) {}
