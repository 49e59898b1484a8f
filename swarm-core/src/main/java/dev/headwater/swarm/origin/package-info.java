/**
 * The protocol between peers and the origin: a title's {@link Briefing}, a {@link PieceRequest} with its
 * {@link OriginAnswer}, and the {@link Ticket}s of private titles.
 */
@NullMarked
package dev.headwater.swarm.origin;

import org.jspecify.annotations.NullMarked;
