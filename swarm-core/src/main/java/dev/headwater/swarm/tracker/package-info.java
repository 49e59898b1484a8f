/** What peers and the tracker say to each other (BEP 3, 7, 23 and 48). */
@NullMarked
package dev.headwater.swarm.tracker;

import org.jspecify.annotations.NullMarked;
