/** Finds peers: announces to the tracker, and dials the addresses that it returns. */
@NullMarked
package dev.headwater.swarm.engine.internal.discovery;

import org.jspecify.annotations.NullMarked;
