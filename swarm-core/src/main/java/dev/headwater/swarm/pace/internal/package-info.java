/** The bandwidth estimator that the engine and the pacing of players share. */
@NullMarked
package dev.headwater.swarm.pace.internal;

import org.jspecify.annotations.NullMarked;
