/** Chance that can be replayed. */
@NullMarked
package dev.headwater.swarm.random;

import org.jspecify.annotations.NullMarked;
