/** The shells that give engines, the scheduler and the tracker a virtual world. Start at {@link Simulation}. */
@NullMarked
package dev.headwater.simulator.world;

import org.jspecify.annotations.NullMarked;
