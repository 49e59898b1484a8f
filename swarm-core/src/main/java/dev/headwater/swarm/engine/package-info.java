/** One peer's decisions for one title, with no I/O, clock or thread of its own. Start at {@link PeerEngine}. */
@NullMarked
package dev.headwater.swarm.engine;

import org.jspecify.annotations.NullMarked;
