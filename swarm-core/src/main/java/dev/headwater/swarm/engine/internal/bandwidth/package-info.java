/** Estimates the capacity of this peer's downlink and of the origin. */
@NullMarked
package dev.headwater.swarm.engine.internal.bandwidth;

import org.jspecify.annotations.NullMarked;
