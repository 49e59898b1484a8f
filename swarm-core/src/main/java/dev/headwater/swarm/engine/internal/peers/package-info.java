/**
 * The open connections to other peers, the rules for accepting one, and the means by which each part keeps its own
 * state for a neighbour.
 */
@NullMarked
package dev.headwater.swarm.engine.internal.peers;

import org.jspecify.annotations.NullMarked;
