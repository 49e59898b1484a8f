/** What peers and the origin say to each other, beside plain HTTP. */
@NullMarked
package dev.headwater.swarm.origin;

import org.jspecify.annotations.NullMarked;
