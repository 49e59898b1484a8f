/** Parts that the agent's packages share, and that are not offered to other programs. */
@NullMarked
package dev.headwater.agent.internal;

import org.jspecify.annotations.NullMarked;
