/** The quality-of-service reports that viewers send to the server. Start at {@link Report}. */
@NullMarked
package dev.headwater.swarm.qos;

import org.jspecify.annotations.NullMarked;
