/** Runs the real engine, scheduler and roster as simulated hosts on a virtual network. Start at {@link Simulation}. */
@NullMarked
package dev.headwater.simulator.world;

import org.jspecify.annotations.NullMarked;
