/** Who is in which swarm: soft state that the peers' announces rebuild. */
@NullMarked
package dev.headwater.backplane.swarms;

import org.jspecify.annotations.NullMarked;
