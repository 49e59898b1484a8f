/** What the agent's packages share. It is not offered to other programs. */
@NullMarked
package dev.headwater.agent.internal;

import org.jspecify.annotations.NullMarked;
