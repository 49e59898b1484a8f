/** Opens links between agents behind NAT, by STUN, signalling, hole punching and QUIC. Start at {@link Traversal}. */
@NullMarked
package dev.headwater.agent.internal.traversal;

import org.jspecify.annotations.NullMarked;
