/** The peer wire protocol's messages as bytes (BEP 3, 6 and 10). */
@NullMarked
package dev.headwater.swarm.wire;

import org.jspecify.annotations.NullMarked;
