/** Divides the origin's egress limit into upload slots, and tracks who holds each. */
@NullMarked
package dev.headwater.swarm.scheduler.internal.egress;

import org.jspecify.annotations.NullMarked;
