/** One link to a neighbour, without its socket: the engine's pieces on one side, the wire's blocks on the other. */
@NullMarked
package dev.headwater.swarm.link;

import org.jspecify.annotations.NullMarked;
