/** The origin's decisions, with no I/O, clock or thread of its own. Start at {@link OriginScheduler}. */
@NullMarked
package dev.headwater.swarm.scheduler;

import org.jspecify.annotations.NullMarked;
