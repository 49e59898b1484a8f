/** What neighbours tell each other, in whole pieces. The wire layer turns it into blocks and bytes. */
@NullMarked
package dev.headwater.swarm.message;

import org.jspecify.annotations.NullMarked;
