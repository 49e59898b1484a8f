/** The HTTP rules that the origin and the agent's gateway share, so that a player cannot tell them apart. */
@NullMarked
package dev.headwater.swarm.http;

import org.jspecify.annotations.NullMarked;
