/** Random numbers from a seed, so that any run can be repeated exactly. */
@NullMarked
package dev.headwater.swarm.random;

import org.jspecify.annotations.NullMarked;
