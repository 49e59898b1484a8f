/** The policies by name, and the numbers that tune them. */
@NullMarked
package dev.headwater.swarm.policy;

import org.jspecify.annotations.NullMarked;
