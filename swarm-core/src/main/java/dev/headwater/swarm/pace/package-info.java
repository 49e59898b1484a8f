/** How fast a player that chooses its bit rate should be given its bytes, so that it sees its real link. */
@NullMarked
package dev.headwater.swarm.pace;

import org.jspecify.annotations.NullMarked;
