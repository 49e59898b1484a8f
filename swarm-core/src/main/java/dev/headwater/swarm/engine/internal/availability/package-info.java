/** Knows which pieces this peer holds, which its neighbours hold, and which exist further away in the swarm. */
@NullMarked
package dev.headwater.swarm.engine.internal.availability;

import org.jspecify.annotations.NullMarked;
