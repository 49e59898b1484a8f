/** Collects what the parts of the engine want done: commands for the caller, and the time of the next wake-up. */
@NullMarked
package dev.headwater.swarm.engine.internal.outbox;

import org.jspecify.annotations.NullMarked;
