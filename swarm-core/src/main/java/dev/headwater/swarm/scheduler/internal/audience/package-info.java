/** What the scheduler knows of each peer, of each title, and of all the peers that watch one title. */
@NullMarked
package dev.headwater.swarm.scheduler.internal.audience;

import org.jspecify.annotations.NullMarked;
