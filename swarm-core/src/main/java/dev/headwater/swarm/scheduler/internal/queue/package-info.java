/** The peers that wait for an upload slot, and the rules for which of them is served next. */
@NullMarked
package dev.headwater.swarm.scheduler.internal.queue;

import org.jspecify.annotations.NullMarked;
