/** Connects one title's engine to the outside world through ports. Start at {@code SwarmSession}. */
@NullMarked
package dev.headwater.swarm.session.internal;

import org.jspecify.annotations.NullMarked;
