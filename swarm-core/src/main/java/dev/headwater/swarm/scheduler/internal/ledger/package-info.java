/** Remembers which pieces the origin has sent to whom, so that it can refer peers to each other. */
@NullMarked
package dev.headwater.swarm.scheduler.internal.ledger;

import org.jspecify.annotations.NullMarked;
