/** Which peers are in which swarm. This is soft state: if it is lost, the next announces rebuild it. */
@NullMarked
package dev.headwater.backplane.swarms;

import org.jspecify.annotations.NullMarked;
